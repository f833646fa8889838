"""Builds the debugger as a static site: `python web/build.py FOLDER`.

The site needs no server of ours. It runs the debugger's Python code in the browser, under Pyodide,
which is CPython compiled to WebAssembly. The folder gets:

    index.html and its files  the usual page, from `tlab/debugger/static/`
    transport.js              replaces the page's own, and sends requests to the worker
    opened_as_file.js         says how to serve the site, if the page is opened as a file
    worker.js                 the web worker that runs the Python code
    pyodide/                  Pyodide, from the npm package that `package.json` names
    packages.zip              our Python code, ANTLR's runtime, the examples and `small_pillow.py`
    size.js                   how many bytes the worker fetches, for the progress bar
    NOTICE.txt                the licences of what is not ours
"""

import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distribution
from importlib.util import find_spec
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
PACKAGES = ("tassembler", "tlab", "tvm", "antlr4")
# Pyodide's files. The progress bar can count those that are fetched, but not those that the browser
# imports by itself.
PYODIDE_FETCHED = ("pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")
PYODIDE_IMPORTED = ("pyodide.mjs", "pyodide.asm.mjs")
# A plain web host sends no Content-Security-Policy, so the page carries its own.
POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src 'self' data:"
# What the site's page has in its <head>, besides what the usual page has.
SITE_TAGS = f"""<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<script defer src="opened_as_file.js"></script>
"""
NOTICE = """This site holds, unchanged:
- Pyodide, from its npm package, under the Mozilla Public License 2.0. It holds CPython, under the
  Python Software Foundation's licence. Its source is at https://github.com/pyodide/pyodide
- ANTLR's Python runtime {antlr}, under the 3-clause BSD licence: https://www.antlr.org/license.html
"""


def copy_pyodide(folder: Path) -> None:
    """Get Pyodide with npm, and copy the files that the site needs into a folder."""
    npm = shutil.which("npm")
    if npm is None:
        raise SystemExit("error: building the site needs npm, which comes with Node.js")
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copy(HERE / "package.json", scratch)
        options = ["--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline"]
        if subprocess.run([npm, "install", *options], cwd=scratch, check=False).returncode:
            raise SystemExit("error: npm could not fetch Pyodide")
        for name in (*PYODIDE_FETCHED, *PYODIDE_IMPORTED):
            shutil.copyfile(Path(scratch, "node_modules/pyodide", name), folder / name)


def pack_python(path: Path) -> None:
    """Write the zip file of Python code and examples that the worker unpacks."""
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name in PACKAGES:
            spec = find_spec(name)
            assert spec and spec.origin
            folder = Path(spec.origin).parent
            for file in sorted(folder.rglob("*.py")):
                archive.write(file, file.relative_to(folder.parent))
        for file in sorted(ROOT.glob("inputs/*/examples/*")):
            archive.write(file, "tlab/debugger" / file.relative_to(ROOT))
        archive.write(HERE / "small_pillow.py", "PIL.py")


def build(site: Path) -> None:
    """Write the whole site into a folder."""
    shutil.copytree(ROOT / "tlab/debugger/static", site, dirs_exist_ok=True)
    for name in ("transport.js", "worker.js", "opened_as_file.js"):
        shutil.copyfile(HERE / name, site / name)
    page = site / "index.html"
    page.write_bytes(page.read_bytes().replace(b"<title>", f"{SITE_TAGS}<title>".encode()))
    copy_pyodide(site / "pyodide")
    pack_python(site / "packages.zip")
    fetched = [site / "packages.zip", *(site / "pyodide" / name for name in PYODIDE_FETCHED)]
    size = sum(file.stat().st_size for file in fetched)
    (site / "size.js").write_text(f"export const DOWNLOAD_BYTES = {size};\n")
    antlr = distribution("antlr4-python3-runtime").version
    (site / "NOTICE.txt").write_text(NOTICE.format(antlr=antlr))


if __name__ == "__main__":
    build(Path(sys.argv[1]))
    print(f"The site is in {sys.argv[1]}. To try it: python3 -m http.server -d {sys.argv[1]}")
