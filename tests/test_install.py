"""Each way to install, followed by the main job outside the checkout."""

import json
import os
import shutil
import tarfile
import zipfile
from pathlib import Path

import pytest

from support import FULL, ROOT
from support.prism import ALL_STEPS, check, execute, relocate

INSTALL = ROOT / "scripts" / "install"
QUERY = "Pmax=? [ (G F p1=10) & (G F p2=10) ]"

slow = pytest.mark.skipif(not FULL, reason="a build from nothing runs with DGRW_FULL=1 only")


def succeed(*command_line, **options):
    done = execute(*command_line, timeout=3600, **options)
    assert done.returncode == 0, done.stdout[-3000:]
    return done.stdout


def path_without(folder, *programs):
    """A PATH that has all of today's programs but the given ones."""
    folder.mkdir()
    for entry in filter(Path.is_dir, map(Path, os.get_exec_path())):
        for program in entry.iterdir():
            if program.name not in programs and not (folder / program.name).is_symlink():
                (folder / program.name).symlink_to(program)
    return folder


def assert_checks_a_model(dgrw, model):
    output = succeed(dgrw, "check", model, "--pf", QUERY, "--json", cwd=model.parent)
    assert json.loads(output)["value"] == 1


@pytest.fixture
def model(tmp_path):
    return Path(shutil.copy(ROOT / "examples" / "pnueli-zuck.nm", tmp_path / "un modèle.nm"))


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    succeed(ROOT / "scripts" / "release", folder)
    (file,) = folder.iterdir()
    return file


@pytest.fixture
def unpacked(archive, tmp_path):
    succeed("tar", "xzf", archive, cwd=tmp_path)
    return tmp_path / archive.name.removesuffix(".tar.gz")


def test_a_release_holds_nothing_built_from_prism(archive):
    with tarfile.open(archive) as tar:
        jars = [zipfile.ZipFile(tar.extractfile(m)) for m in tar if m.name.endswith(".jar")]
        classes = [name for jar in jars for name in jar.namelist() if name.endswith(".class")]
    assert classes
    assert all(name.startswith("dgrw/") and "patches" not in name for name in classes)


def test_without_prism_the_commands_are_installed_alone(unpacked, model, tmp_path):
    path = path_without(tmp_path / "path", "prism", "cargo", "mvn", "java", "javac")
    output = succeed(unpacked / "scripts" / "install", PATH=path, PRISM_DIR="", HOME=tmp_path)
    shutil.rmtree(unpacked)
    prefix = tmp_path / ".local"
    assert "PRISM was not found" in output
    installed = sorted(file.name for file in (prefix / "bin").iterdir())
    assert installed == ["dgrw", "dgrw-ltl2da", "dgrw-ltl2dstar"]
    assert "translate" in (prefix / "share/bash-completion/completions/dgrw").read_text()
    assert_checks_a_model(prefix / "bin" / "dgrw", model)


@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_spaces_and_accents_in_every_folder(prism, unpacked, model, tmp_path, locale):
    home = relocate(prism, tmp_path / "vérificateur de modèles")
    before = sorted((file, file.lstat().st_mtime_ns) for file in home.glob("*/*"))
    prefix = tmp_path / 'Zoë\'s "outils" #1 [new]'
    path = path_without(tmp_path / "path", "prism", "cargo", "mvn")
    install = unpacked / "scripts" / "install"
    succeed(
        install, "--prefix", prefix.name, "--prism", home, cwd=tmp_path, PATH=path, LC_ALL=locale
    )
    shutil.rmtree(unpacked)
    assert before == sorted((file, file.lstat().st_mtime_ns) for file in home.glob("*/*"))

    link = tmp_path / "link"
    link.symlink_to(prefix / "bin" / "dgrw-prism")
    (answer,) = check(link, model, [QUERY], LC_ALL=locale)
    assert answer.value == 1 and answer.native_steps == ALL_STEPS


@pytest.mark.parametrize("missing", ["cargo", "javac", "mvn"])
def test_a_missing_prerequisite_is_named(request, tmp_path, missing):
    if missing != "cargo":
        request.getfixturevalue("prism")
    path = path_without(tmp_path / "path", missing)
    done = execute(INSTALL, "--prefix", tmp_path / "prefix", PATH=path)
    assert done.returncode == 2 and f"{missing} was not found" in done.stdout
    assert not (tmp_path / "prefix").exists()


def test_a_folder_that_holds_no_prism_is_refused(tmp_path):
    for flags, folder in ((["--prism", tmp_path], ""), ([], tmp_path)):
        done = execute(INSTALL, "--prefix", tmp_path / "prefix", *flags, PRISM_DIR=folder)
        assert done.returncode == 2 and f"no built PRISM in '{tmp_path}'" in done.stdout


def test_a_prefix_inside_prism_is_refused(prism, tmp_path):
    home = relocate(prism, tmp_path / "prism")
    done = execute(INSTALL, "--prefix", home / "extra", "--prism", home)
    assert done.returncode == 2 and "inside PRISM's folder" in done.stdout


@slow
def test_cargo_install_from_git(model, tmp_path):
    succeed("cargo", "install", "--locked", "--git", ROOT.as_uri(), "--root", tmp_path, "dgrw")
    assert_checks_a_model(tmp_path / "bin" / "dgrw", model)


@slow
def test_cargo_install_from_packaged_crates(model, tmp_path):
    package = ["cargo", "package", "--workspace", "--no-verify", "--allow-dirty"]
    succeed(*package, "--target-dir", tmp_path, cwd=ROOT)
    patches = []
    for crate in (tmp_path / "package").glob("*.crate"):
        succeed("tar", "xzf", crate, cwd=tmp_path)
        name, folder = crate.stem.rpartition("-")[0], tmp_path / crate.stem
        if name == "dgrw":
            command = folder
        else:
            patches += ["--config", f"patch.crates-io.{name}.path={json.dumps(str(folder))}"]
    succeed("cargo", "install", "--path", command, "--root", tmp_path, *patches, cwd=tmp_path)
    assert_checks_a_model(tmp_path / "bin" / "dgrw", model)
