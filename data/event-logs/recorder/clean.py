"""Takes out of an event log whatever tells of the machine that wrote it. No count or time is changed."""
import getpass
import json
import re
import socket
import sys
from pathlib import Path

import pyspark

PRIVATE_SETTING = re.compile(
    r"extraJavaOptions|executorEnv|\.dir$|\.host$|\.port$|bindAddress|^spark\.(submit|hadoop|repl|ui)\."
)
EMPTIED = {"JVM Information", "Hadoop Properties", "System Properties", "Metrics Properties", "Classpath Entries"}
EMPTIED |= {"Log Urls", "Attributes"}
SETTINGS = {"Spark Properties", "Properties", "modifiedConfigs"}


def cleaned(log, folder):
    """The text of a log whose application kept its files in a folder."""
    stand_ins = {
        str(folder / "spark"): "/opt/spark",
        str(folder): "/data",
        str(Path(__file__).resolve().parent): "/jobs",
        str(Path(pyspark.__file__).parent): "/opt/spark",
        sys.prefix: "/opt/python",
    }

    def clean(value, name=None):
        if name in EMPTIED:
            return {}
        if name == "User":
            return "analyst"
        if isinstance(value, list):
            return [clean(item) for item in value]
        if isinstance(value, dict):
            kept = [key for key in value if name not in SETTINGS or not PRIVATE_SETTING.search(key)]
            return {key: clean(value[key], key) for key in kept}
        if isinstance(value, str):
            for path, stand_in in stand_ins.items():
                value = value.replace(path, stand_in)
            return re.sub(r"/(?:private|var|tmp)/[\w/.-]*?(?=(?:blockmgr|spark)-)", "/scratch/", value)
        return value

    text = "".join(json.dumps(clean(json.loads(line)), separators=(",", ":")) + "\n" for line in log.splitlines())
    for name in {socket.gethostname(), getpass.getuser()} - {"localhost"}:
        found = re.search(rf'.{{0,80}}["/@]{re.escape(name)}["/:].{{0,80}}', text)
        if found:
            raise ValueError(f"The log still names this machine or its user: {found[0]}")
    return text
