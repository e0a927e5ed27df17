"""The shipped routes, with the demo's added as `serve --demo` adds them."""

from marketplace import urls
from marketplace.demo import urls as demo_urls

urlpatterns = [*urls.urlpatterns, *demo_urls.urlpatterns]
