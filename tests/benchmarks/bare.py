"""A Django project of one view, with no middleware. It is its own settings and routes."""

import django.conf
from django.core.wsgi import get_wsgi_application
from django.http import HttpResponse
from django.urls import path

django.conf.settings.configure(ROOT_URLCONF=__name__, ALLOWED_HOSTS=["127.0.0.1"], SECRET_KEY="-")
urlpatterns = [path("", lambda request: HttpResponse("bare", headers={"Content-Length": 4}))]
application = get_wsgi_application()
