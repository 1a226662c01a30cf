"""Microsoft Defender's attack surface reduction rules that stop the add-in."""

from soilsheet.excel.machine import Machine

_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Block all Office applications from creating child processes",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
# 2 only logs. 6 blocks until the user lets it through.
_BLOCKING = ("1", "6")
_LISTED = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_BY_INTUNE = r"HKLM\Software\Policies\Microsoft\Windows Defender\Policy Manager"


def blocking_rules(machine: Machine) -> list[str]:
    pairs = str(machine.registry(_BY_INTUNE).get("ASRRules", "")).split("|")
    managed = dict(pair.partition("=")[::2] for pair in pairs)
    # A policy overrules the computer's own setting.
    own, by_policy = (machine.registry(rf"HKLM\{root}\{_LISTED}") for root in ("Software", r"Software\Policies"))
    listed = (*own.items(), *managed.items(), *by_policy.items())
    states = {rule.lower().strip("{} "): str(state).strip() for rule, state in listed}
    return [title for rule, title in _RULES.items() if states.get(rule) in _BLOCKING]
