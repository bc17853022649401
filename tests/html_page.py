"""Reading a report as a browser would."""

from html.parser import HTMLParser
from pathlib import Path


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.marks, self.text = [], [], [], ""
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.text += data
        if self.lasttag == "mark" and len(self.marks) < self.tags.count("mark"):
            self.marks.append(data)

    def values(self, *names):
        return [value for name, value in self.attributes if name in names]
