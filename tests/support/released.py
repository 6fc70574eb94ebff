"""Cases and runs as a release wrote them."""

import tarfile

from tests.support.cases import ROOT


def unpacked(folder, version=1):
    with tarfile.open(ROOT / f"tests/released/format-{version}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder
