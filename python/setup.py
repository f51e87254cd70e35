"""Builds libamplify into the package, from the Go source above this folder.

It needs Go and a C compiler. GOOS, GOARCH and CC can choose another system, as they do for Go.
"""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel  # type: ignore[import]

HERE = Path(__file__).resolve().parent
REPOSITORY = HERE.parent

SUFFIXES = {"darwin": ".dylib", "windows": ".dll"}
PLATFORMS = {
    ("linux", "amd64"): "linux_x86_64",
    ("linux", "arm64"): "linux_aarch64",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
    ("windows", "amd64"): "win_amd64",
    ("windows", "arm64"): "win_arm64",
}
OLDEST_GLIBC_MINOR = 17  # pip knows no earlier manylinux tag for arm64


def go(*words: str) -> str:
    """Run the go command in the repository, and return what it prints."""
    if not (REPOSITORY / "cmd" / "libamplify").is_dir():
        raise SystemExit(f"privamp is built from its whole repository, and {REPOSITORY} has no "
                         "cmd/libamplify. Install from a checkout, a git URL or a wheel.")
    if shutil.which("go") is None:
        raise SystemExit("privamp needs Go 1.26 or later to build, and there is no go in PATH. "
                         "Install Go, or install privamp from a wheel.")
    environment = {**os.environ, "CGO_ENABLED": "1", "GOWORK": "off"}
    done = subprocess.run(["go", *words], cwd=REPOSITORY, env=environment,
                          stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        raise SystemExit(f"`go {words[0]}` failed. privamp needs Go 1.26 or later and a C compiler "
                         "to build; a wheel needs neither.")
    return done.stdout


SYSTEM, ARCHITECTURE = go("env", "GOOS", "GOARCH").split()


def linux_platform(platform: str, library: Path) -> str:
    """Turn linux_ARCH into manylinux_2_N_ARCH, if the library needs glibc 2.N."""
    script = REPOSITORY / "packaging" / "glibc"
    glibc = subprocess.check_output(["sh", script, library], text=True).strip()
    if not glibc:
        return platform
    minor = max(int(glibc.removeprefix("2.")), OLDEST_GLIBC_MINOR)
    return platform.replace("linux", f"manylinux_2_{minor}")


class BinaryDistribution(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        """Tell setuptools that the package is not pure Python."""
        return True


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        package = (HERE if self.editable_mode else Path(self.build_lib).resolve()) / "amplify"
        library = package / ("libamplify" + SUFFIXES.get(SYSTEM, ".so"))
        go("build", "-buildmode=c-shared", "-buildvcs=false", "-trimpath", "-ldflags=-s -w",
           "-o", str(library), "./cmd/libamplify")
        library.with_suffix(".h").unlink()  # cgo's own header
        if not self.editable_mode:
            shutil.copy(REPOSITORY / "LICENSE", package)


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        """The library is loaded by ctypes, so it depends on the system, but not on the Python."""
        _, _, platform = super().get_tag()
        library = Path(self.get_finalized_command("build").build_lib, "amplify", "libamplify.so")
        is_built = library.exists()  # an editable install builds it elsewhere, and later
        if is_built and platform in PLATFORMS.values():
            platform = linux_platform(platform, library)
        return "py3", "none", platform


# A fresh folder, so that no library from an earlier build gets into the wheel.
with tempfile.TemporaryDirectory() as folder:
    platform = PLATFORMS.get((SYSTEM, ARCHITECTURE), sysconfig.get_platform())
    setup(distclass=BinaryDistribution,
          cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython},
          options={"build": {"build_base": folder}, "bdist_wheel": {"plat_name": platform}})
