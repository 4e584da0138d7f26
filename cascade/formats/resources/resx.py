"""The resource files of .NET. Only strings are translated, and none whose comment locks it."""

from cascade.formats.messages.catalogue import RawFile
from cascade.formats.passages.passage import Passage
from cascade.formats.passages.placed_xml import PlacedXml, as_xml_text
from cascade.formats.resources.resource import ResourceFile


def read(raw: RawFile) -> ResourceFile:
    xml = PlacedXml(raw.text, raw.name, "root")
    root, is_dos = xml.node(xml.root, "", has_children=True), "\r\n" in raw.text

    def quoted(text: str) -> str:
        return as_xml_text(text).replace("\n", "\r\n" if is_dos else "\n")

    for element in xml.root:
        name, value = element.get("name", ""), element.find("value")
        key = name if element.tag == "data" else f"{element.tag}/{name}"
        root.children.append(node := xml.node(element, key))
        node.comment = element.findtext("comment", "")
        is_string = element.get("type", "System.String").partition(",")[0] == "System.String"
        # The designer keeps the names and classes of a form's controls under `>>`.
        is_text = is_string and "mimetype" not in element.attrib and not name.startswith(">>")
        node.is_private = not (element.tag == "data" and is_text) or "{Locked}" in node.comment
        if value is not None and not node.is_private:
            _, start, end, _ = xml.extent(value)
            node.is_blank = start == end
            node.passage = Passage.of_string(start, end, [value.text or ""], quoted)
    return ResourceFile(raw, root)
