"""`./run translations`: refresh and compile each catalog, and name what it still lacks."""

import sys

from tests.translations import catalogs, marked

messages = marked.everywhere()
lacking = [(path, each) for path in catalogs.PATHS for each in catalogs.refresh(path, messages)]
for path, entry in lacking:
    print(f"{path.relative_to(marked.ROOT)}: {entry.msgid}")
print(f"{len(messages)} messages in each catalog; {len(lacking)} to translate")
sys.exit(bool(lacking))
