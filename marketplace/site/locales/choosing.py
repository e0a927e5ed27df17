from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from marketplace.site import preferences


@preferences.form
def choose_language(request: HttpRequest) -> HttpResponseBase:
    chosen = request.POST.get("language", "")
    language = chosen if chosen in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE
    return preferences.remember(request, settings.LANGUAGE_COOKIE_NAME, language)
