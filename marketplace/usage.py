"""What `tradepost --help` prints: our commands, and the few of Django's that an operator needs."""

from django.core import management

from marketplace import environment, version

_OUR_PACKAGES = ("economy", "offers", "marketplace")
_OF_DJANGO = {
    "changepassword": "Change a staff account's password",
    "migrate": "Create or upgrade the database, showing each step",
}
_IN_A_CHECKOUT = {
    "bench": "Run the benchmarks",
    "drill": "Run the long fault drills",
    "test": "Run the tests",
    "translations": "Refresh and compile the catalogs of translations",
}


def describe() -> str:
    summaries = _OF_DJANGO | (_IN_A_CHECKOUT if environment.IS_CHECKOUT else {})
    for name, app in management.get_commands().items():
        if app.partition(".")[0] in _OUR_PACKAGES:
            sentences = management.load_command_class(app, name).help
            summaries[name] = sentences.partition(". ")[0].removesuffix(".")
    width = max(map(len, summaries))
    return "\n".join(
        [
            f"tradepost {version.current()}",
            "",
            "Usage: tradepost COMMAND [OPTIONS]",
            "With no command it serves the demo, or the database at DATABASE_URL if that is set.",
            "",
            *(f"  {name:{width}}  {summaries[name]}" for name in sorted(summaries)),
            "",
            "`tradepost COMMAND --help` gives a command's options.",
            "`tradepost help --commands` lists Django's commands too.",
        ]
    )
