import os

from django.core.wsgi import get_wsgi_application

from marketplace.operations.web_threads import with_pooled_connections

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "marketplace.settings")

application = with_pooled_connections(get_wsgi_application())
