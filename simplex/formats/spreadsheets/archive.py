"""The zip archive that most workbooks are, and the XML in it."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from simplex.formats.source import Source

MAX_UNPACKED_BYTES = 2**28
"""The most that a workbook may unpack to: some six million cells."""


class Archive:
    """Parts are found whatever their letter case. The sizes in the directory are all that zipfile returns."""

    def __init__(self, source: Source) -> None:
        self.source, self.zip = source, zipfile.ZipFile(io.BytesIO(source.data))
        self.parts = {part.filename.replace("\\", "/").lower(): part for part in self.zip.infolist()}
        unpacked = sum(part.file_size for part in self.zip.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise source.error(
                f"it unpacks to {unpacked // 2**20:,} MiB, past the limit of {MAX_UNPACKED_BYTES // 2**20} "
                "MiB for a workbook. Save the table as CSV."
            )

    def read(self, part: str) -> bytes:
        return self.zip.read(self.parts[part.lower()])

    def elements(self, part: str) -> Iterator[Element]:
        """Each element as it ends, without the namespace in its tag."""
        data = self.read(part)
        if any("<!DOCTYPE".encode(encoding) in data for encoding in ("ascii", "utf-16-le")):
            raise self.source.error(f"{part} declares XML entities, which no workbook needs.")
        for _, element in ElementTree.iterparse(io.BytesIO(data)):
            element.tag = element.tag.rpartition("}")[2]
            yield element

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one points to, by the pointer's identifier."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in (self.elements(listing) if listing.lower() in self.parts else ())
            if link.tag == "Relationship"
        }


def attributes(element: Element) -> dict[str, str]:
    """Without the namespaces in their names."""
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
