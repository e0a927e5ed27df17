"""Uploading a catalog file, seeing what it would change, and importing it."""

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from economy.base.parsing import make_storable
from economy.catalog import importing
from marketplace.support import roles
from marketplace.support.actions.catalog import ImportCatalog, token_of
from marketplace.support.models import CatalogUpload
from marketplace.support.pages.common import get_row, render, staff_of
from marketplace.support.pages.confirming import ReasonForm

MOST_SHOWN = 200
_MOST_MEGABYTES = importing.MAX_FILE_BYTES // 2**20


class UploadForm(forms.Form):
    template_name = "support/parts/fields.html"

    file = forms.FileField(
        help_text=f"Item definitions as JSON, in Valve's schema. At most {_MOST_MEGABYTES} MB."
    )
    is_strict = forms.BooleanField(required=False, label="Refuse the file if it has any warning")

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > importing.MAX_FILE_BYTES:
            raise forms.ValidationError(f"The file is larger than {_MOST_MEGABYTES} MB.")
        return file


def upload(request: HttpRequest) -> HttpResponse:
    staff = staff_of(request)
    roles.require(staff, ImportCatalog.permission)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if not form.is_valid():
        return render(request, "catalog", "Import a catalog", form=form)
    file = form.cleaned_data["file"]
    CatalogUpload.objects.filter(staff=staff).delete()
    kept = CatalogUpload.objects.create(
        staff=staff,
        name=make_storable(file.name),
        content=file.read(),
        is_strict=form.cleaned_data["is_strict"],
    )
    return redirect("admin:catalog_preview", kept.pk)


def preview(request: HttpRequest, pk: int) -> HttpResponse:
    roles.require(staff_of(request), ImportCatalog.permission)
    kept = get_row(CatalogUpload.objects.all(), pk)
    form = ReasonForm(request)
    summary = request.POST.get("summary", "")
    action = ImportCatalog(upload_id=pk, file_name=kept.name, token=form.token, summary=summary)
    if form.submit(lambda: action):
        return redirect("admin:catalog")
    title = f"Import {kept.name}"
    try:
        report = importing.preview_import(bytes(kept.content), strict=kept.is_strict)
    except importing.CatalogRefused as refusal:
        return render(request, "catalog", title, form=UploadForm(), obstacle=str(refusal))
    return render(
        request,
        "catalog_preview",
        title,
        form=form,
        report=report,
        token=token_of(report),
        most=MOST_SHOWN,
    )
