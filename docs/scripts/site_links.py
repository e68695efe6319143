"""A hook for MkDocs. The pages link to files of the repository, which the site does not hold."""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[2]


def on_files(files: Any, config: Any) -> Any:
    changes = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "changelog.md", content=changes))
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """A link out of the docs becomes its text, and one to the changelog leads to its page."""
    folder = (ROOT / "docs" / page.file.src_uri).parent

    def within_site(link: re.Match[str]) -> str:
        target = (folder / link[2]).resolve()
        if target == ROOT / "CHANGELOG.md":
            return f"[{link[1]}]({link[2].removeprefix('../').replace('CHANGELOG', 'changelog')})"
        is_outside = target.exists() and not target.is_relative_to(ROOT / "docs")
        return link[1] if is_outside else link[0]

    return re.sub(r"\[([^][]+)\]\((\.\./[^)#]+)\)", within_site, markdown)
