import polib

from tests.translations.marked import ROOT, Message

PATHS = sorted((ROOT / "marketplace/locale").glob("*/LC_MESSAGES/django.po"))


def read(path):
    return polib.pofile(str(path), wrapwidth=0)


def message_of(entry):
    return Message(entry.msgid, entry.msgctxt, entry.msgid_plural)


def refresh(path, messages):
    """Add what is new, drop what is gone, compile, and return what is left to translate."""
    catalog = read(path)
    known = {message_of(each): each for each in catalog}
    forms = int(catalog.metadata["Plural-Forms"].partition(";")[0].partition("=")[2])
    catalog[:] = [known.get(each) or _blank(each, forms) for each in messages]
    catalog.save(newline="\n")
    catalog.save_as_mofile(str(path.with_suffix(".mo")))
    return catalog.untranslated_entries()


def _blank(message, forms):
    return polib.POEntry(
        msgid=message.text,
        msgctxt=message.context,
        msgid_plural=message.plural,
        msgstr_plural=dict.fromkeys(range(forms), "") if message.plural else {},
    )
