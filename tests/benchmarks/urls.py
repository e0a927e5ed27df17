from django.urls import include, path
from rest_framework.response import Response
from rest_framework.views import APIView


class EmptyView(APIView):
    authentication_classes = permission_classes = throttle_classes = ()

    def get(self, request):
        return Response({})


# Under /offers/, so that it skips the same middleware as the route that it is set beside.
urlpatterns = [path("offers/empty", EmptyView.as_view()), path("", include("marketplace.urls"))]
