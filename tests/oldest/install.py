"""Installs fishsim with every dependency at exactly the lower bound that setup.cfg declares."""

import re
import subprocess
import sys
from configparser import ConfigParser
from pathlib import Path

ROOT = Path(__file__).parents[2]
USERS_EXTRAS = ("cluster", "lab")


def oldest_pins(setup):
    config = ConfigParser()
    config.read_string(setup)
    lists = [config["options"]["install_requires"]]
    lists += [config["options.extras_require"][extra] for extra in USERS_EXTRAS]
    pins = []
    for line in filter(None, "\n".join(lists).splitlines()):
        found = re.fullmatch(r"([^<>=!~;]+)>=([\d.]+)(?:,[^;]*)?(;.*)?", line)
        if not found:
            raise ValueError(f"setup.cfg: '{line}' needs a lower bound, as NAME>=VERSION.")
        pins.append(f"{found[1]}=={found[2]}{found[3] or ''}")
    return pins


if __name__ == "__main__":
    pins = oldest_pins((ROOT / "setup.cfg").read_text(encoding="utf-8"))
    install = [sys.executable, "-m", "uv", "pip", "install", "--python", sys.executable]
    sys.exit(subprocess.run([*install, "--quiet", "--editable", ROOT, *pins]).returncode)
