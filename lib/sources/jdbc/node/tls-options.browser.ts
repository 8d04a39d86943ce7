/** A browser reaches only the embedded database, which turns down a request for TLS before any option matters. */
export const tlsOptions = (): object => ({});
