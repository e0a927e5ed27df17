from django.urls import path

from marketplace.site.terms import views

urlpatterns = [
    path("pages/<slug:name>/", views.show_page, name="studio_page"),
    path("my/terms/accept", views.accept, name="accept_terms"),
]
