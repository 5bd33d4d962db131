"""Builds the Python package for pip (PEP 517 and 660): python/veer, and libveer.so inside it.

The Makefile does the compiling, so this needs only the standard library, and works offline.
With VEER_LIBRARY set, that library is packed and nothing is compiled.
"""
from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import subprocess
import sysconfig
import tarfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "python" / "veer"
VERSION = re.findall(r"^VERSION := (\S+)", (ROOT / "Makefile").read_text("utf-8"), re.M)[0]
METADATA = f"""\
Metadata-Version: 2.1
Name: veer
Version: {VERSION}
Summary: Simulator and benchmark for obstacle-avoidance planners
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Provides-Extra: gymnasium
Requires-Dist: gymnasium>=0.29; extra == "gymnasium"
"""
SOURCES = ["Makefile", "README.md", "pyproject.toml", "configs", "include", "mk", "packaging",
           "python", "scenarios", "scripts", "src"]


def built_library() -> Path:
    if os.environ.get("VEER_LIBRARY"):
        return Path(os.environ["VEER_LIBRARY"]).resolve()
    target = "build/libveer.so"
    try:
        subprocess.run(["make", f"-j{os.cpu_count() or 1}", "BUILD=build", target],
                       cwd=ROOT, check=True)
    except (OSError, subprocess.CalledProcessError) as fault:
        raise SystemExit(
            f"cannot build libveer.so: {fault}\nOn Debian and Ubuntu, it needs these packages: "
            f"{needed_packages()}") from None
    return ROOT / target


def needed_packages() -> str:
    return subprocess.run(["bash", "-c", "source scripts/packages.sh && packages_for build"],
                          cwd=ROOT, capture_output=True, text=True).stdout.strip()


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def write_wheel(folder: str, files: dict[str, bytes]) -> str:
    """The library is loaded through ctypes, so one wheel suits every version of Python."""
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info = f"veer-{VERSION}.dist-info"
    files[f"{info}/METADATA"] = METADATA.encode()
    files[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: veer\nRoot-Is-Purelib: false\nTag: {tag}\n".encode())
    record = "".join(record_line(name, content) for name, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    wheel_name = f"veer-{VERSION}-{tag}.whl"
    with zipfile.ZipFile(Path(folder, wheel_name), "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return wheel_name


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    sources = [*sorted(PACKAGE.glob("*.py")), PACKAGE / "py.typed"]
    files = {f"veer/{source.name}": source.read_bytes() for source in sources}
    files["veer/libveer.so"] = built_library().read_bytes()
    return write_wheel(wheel_directory, files)


def build_editable(wheel_directory: str, config_settings: object = None,
                   metadata_directory: object = None) -> str:
    """In the checkout, the package finds the library in build/."""
    built_library()
    return write_wheel(wheel_directory, {"veer.pth": os.fsencode(PACKAGE.parent) + b"\n"})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    top = f"veer-{VERSION}"
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive:
        for source in SOURCES:
            archive.add(ROOT / source, f"{top}/{source}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
        metadata = tarfile.TarInfo(f"{top}/PKG-INFO")
        metadata.size = len(METADATA.encode())
        archive.addfile(metadata, io.BytesIO(METADATA.encode()))
    return f"{top}.tar.gz"
