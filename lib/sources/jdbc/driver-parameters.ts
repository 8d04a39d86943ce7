import { distance } from "fastest-levenshtein";
import type { Options } from "../../plan/query.js";
import { nearest, warn } from "../../values/errors.js";
import { refuse } from "./refuse.js";

// The connection parameters of pgJDBC, PostgreSQL's JDBC driver. Spark hands it every option that is not Spark's own.

const words = (text: string): string[] => text.trim().split(/\s+/);

/** Settings of the server that Node's PostgreSQL client takes in a URL. */
export const TIMEOUT_SETTINGS = ["statement_timeout", "lock_timeout", "idle_in_transaction_session_timeout"];

const HONOURED = words(`
  PGHOST PGPORT PGDBNAME user password currentSchema options readOnly readOnlyMode stringtype targetServerType
  ssl sslmode sslrootcert sslcert sslkey sslpassword sslfactory sslNegotiation
  ApplicationName application_name connectTimeout loginTimeout socketTimeout queryTimeout`);

/**
 * Parameters that tune the driver's own workings, or features that Spark does not use. Ignoring them changes no row.
 */
const HARMLESS = words(`
  adaptiveFetch adaptiveFetchMaximum adaptiveFetchMinimum allowEncodingChanges assumeMinServerVersion autosave
  binaryTransfer binaryTransferDisable binaryTransferEnable cancelSignalTimeout classLoaderStrategy cleanupSavepoints
  connectExecutor connectExecutorArg convertBooleanToNumeric databaseMetadataCacheFields databaseMetadataCacheFieldsMiB
  defaultRowFetchSize disableColumnSanitiser escapeSyntaxCallMode flushCacheOnDdl groupStartupParameters gsslib
  gssResponseTimeout gssUseDefaultCreds hideUnprivilegedObjects hostRecheckSeconds jaasApplicationName jaasLogin
  kerberosServerName loadBalanceHosts loggerFile loggerLevel logServerErrorDetail logUnclosedConnections maxResultBuffer
  maxSendBufferSize pemKeyAlgorithm preferQueryMode preparedStatementCacheQueries preparedStatementCacheSizeMiB
  prepareThreshold protocolVersion quoteReturningIdentifiers receiveBufferSize reWriteBatchedInserts
  reWriteBatchedInsertsSize scramMaxIterations sendBufferSize socketFactoryArg sslfactoryarg sslResponseTimeout
  sspiServiceClass tcpKeepAlive tcpNoDelay unknownLength useSpnego xmlFactoryFactory`);

interface Refusal {
  readonly reason: string;
  /** The values that ask for nothing more than is done anyway. */
  readonly except?: readonly string[];
}

const JAVA_CLASS: Refusal = { reason: "it names a Java class" };
const NO_KERBEROS: Refusal = { reason: "Kerberos is not supported" };
const USE_CURRENT_SCHEMA: Refusal = { reason: "the parameter for that is currentSchema", except: ["public"] };

/** Parameters that decide which table is reached, or how safely. Ignoring one could do harm, so each is refused. */
const REFUSED: Readonly<Record<string, Refusal>> = {
  service: { reason: "no service file is read. Put the host, port and database in the url" },
  replication: { reason: "a replication connection cannot run these queries", except: ["false"] },
  localSocketAddress: { reason: "the operating system chooses the local address" },
  requireAuth: { reason: "the server chooses how to authenticate. To be sure of the server, use sslmode=verify-full" },
  channelBinding: { reason: "channel binding is not used. Use sslmode=verify-full", except: ["disable", "prefer"] },
  gssEncMode: { ...NO_KERBEROS, except: ["disable", "allow", "prefer"] },
  socketFactory: JAVA_CLASS,
  sslhostnameverifier: JAVA_CLASS,
  sslpasswordcallback: JAVA_CLASS,
  authenticationPluginClassName: JAVA_CLASS,
  // Options of Spark's own.
  keytab: NO_KERBEROS,
  principal: NO_KERBEROS,
  connectionProvider: { ...JAVA_CLASS, except: ["basic"] },
  // Other clients' ways to choose a target.
  schema: USE_CURRENT_SCHEMA,
  search_path: USE_CURRENT_SCHEMA,
  searchpath: USE_CURRENT_SCHEMA,
  hostaddr: { reason: "the address goes in the url, as its host" },
  target_session_attrs: { reason: "the parameter for that is targetServerType", except: ["any"] },
};

/** A slip in one of these names would send a write to another table, or a password over a bare connection. */
const UNSAFE_TO_MISSPELL = ["currentSchema", "readOnly", "sslmode"];

export const DRIVER_PARAMETERS = [...HONOURED, ...TIMEOUT_SETTINGS, ...HARMLESS, ...Object.keys(REFUSED)];

export function refuseUnsupportedParameters(parameters: Options): void {
  for (const [name, { reason, except = [] }] of Object.entries(REFUSED)) {
    const value = parameters[name.toLowerCase()];
    if (value !== undefined && !except.includes(value.toLowerCase()))
      refuse(`The JDBC parameter ${name} cannot be honoured here: ${reason}.`);
  }
  for (const given of Object.keys(parameters)) {
    const meant = UNSAFE_TO_MISSPELL.find((name) => [1, 2].includes(distance(name.toLowerCase(), given)));
    if (meant) refuse(`The JDBC parameter ${given} is unknown. Did you mean ${meant}?`);
  }
}

export function warnOfUnknownUrlParameters(parameters: Options): void {
  const hasPassword = Object.keys(parameters).some((name) => name.endsWith("password"));
  for (const given of Object.keys(parameters)) {
    if (DRIVER_PARAMETERS.some((name) => name.toLowerCase() === given)) continue;
    // What looks like a name may be the rest of a password that has an & in it.
    warn(
      hasPassword
        ? "A parameter in the JDBC url is unknown here and has no effect. If the password has an & in it, write that as %26."
        : `The parameter "${given}" in the JDBC url is unknown here and has no effect. The nearest known one is "${nearest(given, DRIVER_PARAMETERS)}".`,
    );
  }
}
