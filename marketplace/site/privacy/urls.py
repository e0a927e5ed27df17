from django.urls import path

from marketplace.site.privacy import views

urlpatterns = [
    path("", views.show, name="privacy"),
    path("download", views.download, name="download_data"),
    path("restore-profile", views.restore_profile, name="restore_profile"),
]
