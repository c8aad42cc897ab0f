"""Fails unless each block of C# in the manual is an excerpt of a sample, and each relative link leads to a file."""
import pathlib
import re
import sys

ROOT = pathlib.Path(__file__).resolve().parent.parent


def unindented(text):
    return "\n".join(line.strip() for line in text.splitlines() if line.strip())


samples = [unindented(path.read_text("utf-8")) for path in (ROOT / "samples").rglob("*.cs") if "obj" not in path.parts]
faults = []
for page in [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md"), *(ROOT / "src").glob("*/README.md")]:
    text = page.read_text("utf-8")
    for block in re.findall(r"```csharp\n(.*?)```", text, re.S):
        if not any(unindented(block) in sample for sample in samples):
            faults.append(f"{page.relative_to(ROOT)}: no sample has the code that starts with: {block.splitlines()[0]}")
    for target in re.findall(r"\]\(([^):#]+)[)#]", re.sub(r"```.*?```|`[^`]*`", "", text, flags=re.S)):
        if not (page.parent / target).exists():
            faults.append(f"{page.relative_to(ROOT)}: the link to {target} is broken")
sys.exit("\n".join(faults) or None)
