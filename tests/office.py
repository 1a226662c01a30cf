"""LibreOffice, made to recalculate every formula and to call our Python functions from cells."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from xml.sax.saxutils import escape

from soilsheet.excel.functions import all_functions
from soilsheet.workbook.archive import pack, unpack

TIMEOUT = 300
# Without OOXMLRecalcMode 0 it would only echo the stored results.
SETTINGS = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item>
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="MacroSecurityLevel"><value>0</value></prop></item>
<item oor:path="/org.openoffice.Setup/Office">
<prop oor:name="ooSetupInstCompleted"><value>true</value></prop></item>
</oor:items>"""

# Runs in LibreOffice's own Python, which hands each call to the interpreter under test.
BRIDGE = """
import json, os, subprocess, sys
def call(name, arguments):
    if not hasattr(sys, "server"):
        environment = {{k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "LD_LIBRARY"))}}
        command = [{python!r}, "-c", {server!r}]
        sys.server = subprocess.Popen(command, stdin=-1, stdout=-1, stderr=-3, text=True, env=environment)
    print(json.dumps([name, arguments]), file=sys.server.stdin, flush=True)
    answer = json.loads(sys.server.stdout.readline())
    return float("nan") if str(answer).startswith("#") else answer
"""
SERVER = """
import json, sys
from soilsheet.excel import udfs
{sabotage}
for line in sys.stdin:
    name, arguments = json.loads(line)
    print(json.dumps(getattr(udfs, name)(*arguments)), flush=True)
"""
BASIC = """
Global bridge As Object
Function CallPython(functionName, arguments)
    If IsNull(bridge) Then
        provider = createUnoService("com.sun.star.script.provider.MasterScriptProviderFactory").createScriptProvider("")
        bridge = provider.getScript("vnd.sun.star.script:bridge.py$call?language=Python&location=user")
    End If
    CallPython = bridge.invoke(Array(functionName, arguments), Array(), Array())
End Function
"""


def basic_wrappers():
    lines = [BASIC]
    for name, equation in all_functions().items():
        arguments = [f"p{index}" for index in range(len(equation.parameters))]
        lines += [
            f"Function {name}({', '.join(f'Optional {a}' for a in arguments)})",
            *(f"If Not IsMissing({a}) Then v{a} = {a}" for a in arguments),
            f'{name} = CallPython("{name}", Array({", ".join(f"v{a}" for a in arguments)}))',
            "End Function",
        ]
    return "\n".join(lines)


def without_vba(content):
    """A workbook's own forwarders would shadow the wrappers."""
    return pack({name: part for name, part in unpack(content).items() if "vbaProject" not in name})


class Office:
    def __init__(self, program, folder):
        self.program, self.folder, self.runs = program, folder, 0
        self.profile = folder / "profile"
        # The first start lays out the profile, over anything that is there.
        self._start("--terminate_after_init")
        user = self.profile / "user"
        (user / "registrymodifications.xcu").write_text(SETTINGS)
        (user / "Scripts" / "python").mkdir(parents=True, exist_ok=True)
        (user / "basic" / "Standard" / "Module1.xba").write_text(
            '<?xml version="1.0"?><script:module xmlns:script="http://openoffice.org/2000/script" '
            f'script:name="Module1" script:language="StarBasic">{escape(basic_wrappers())}</script:module>'
        )

    def _start(self, *arguments):
        command = [self.program, f"-env:UserInstallation={self.profile.as_uri()}", "--headless", *map(str, arguments)]
        # Its embedded Python takes the library of the first python3 on the path, and hangs on a foreign one.
        environment = os.environ | {"PATH": os.defpath}
        with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, start_new_session=True) as process:
            try:
                assert process.wait(TIMEOUT) == 0
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                raise

    def convert(self, paths, to="xlsx", sabotage=""):
        """`sabotage` is Python to run in the function server before it answers."""
        bridge = BRIDGE.format(python=sys.executable, server=SERVER.format(sabotage=sabotage))
        (self.profile / "user" / "Scripts" / "python" / "bridge.py").write_text(bridge)
        self.runs += 1
        out = self.folder / f"run{self.runs}"
        self._start("--convert-to", to, "--outdir", out, *paths)
        return [out / f"{Path(path).stem}.{to}" for path in paths]
