"""Small model-written corpora that several tests train on."""

import random
from itertools import product
from pathlib import Path

from cascade import read_corpus

EXAMPLE = Path(__file__).parents[1] / "examples" / "appointments"
FORMAT_1 = Path(__file__).parent / "model" / "disk" / "stored" / "format-1"

_VERBS = {
    "en": ["Delete", "Open", "Save", "Copy", "Show"],
    "zh": ["删除", "打开", "保存", "复制", "显示"],
    "ja": ["削除します", "開きます", "保存します", "コピーします", "表示します"],
    "th": ["ลบ", "เปิด", "บันทึก", "คัดลอก", "แสดง"],
}
_ADJECTIVES = {
    "en": ["new", "old", "empty", "important"],
    "zh": ["新的", "旧的", "空的", "重要的"],
    "ja": ["新しい", "古い", "空の", "重要な"],
    "th": ["ใหม่", "เก่า", "ว่าง", "สำคัญ"],
}
_NOUNS = {
    "en": ["document", "project", "comment", "picture", "message", "folder"],
    "zh": ["文档", "项目", "评论", "图片", "消息", "目录"],
    "ja": ["文書", "プロジェクト", "コメント", "画像", "メッセージ", "フォルダー"],
    "th": ["เอกสาร", "โครงการ", "ความคิดเห็น", "รูปภาพ", "ข้อความ", "โฟลเดอร์"],
}
_FRAMES = {"en": "{0} the {1} {2}.", "zh": "{0}{1}{2}。", "ja": "{1}{2}を{0}。", "th": "{0}{2}{1}"}


def commands(source, target):
    """120 shuffled pairs such as "Open the new folder.", in `en`, `zh`, `ja` or `th`."""

    def sentences(language):
        words = product(_VERBS[language], _ADJECTIVES[language], _NOUNS[language])
        return [_FRAMES[language].format(*each) for each in words]

    pairs = list(zip(sentences(source), sentences(target), strict=True))
    random.Random(0).shuffle(pairs)
    return pairs


def appointments(part="train"):
    return read_corpus(EXAMPLE / f"{part}.de", EXAMPLE / f"{part}.en")


def write_pairs(path, pairs):
    path.write_text("".join(f"{source}\t{target}\n" for source, target in pairs), "utf-8")
    return path
