from django.apps import AppConfig

from marketplace.branding import pages


class BrandingConfig(AppConfig):
    name = "marketplace.branding"

    def ready(self) -> None:
        pages.read_all()
