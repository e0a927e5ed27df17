"""Uploading a catalog's files, seeing what they would change, and importing them."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from economy.base.parsing import make_storable
from economy.catalog import importing
from economy.catalog.importing.reports import listed
from marketplace.support import roles
from marketplace.support.actions.catalog import ImportCatalog, token_of
from marketplace.support.models import CatalogUpload
from marketplace.support.pages.common import get_row, render, staff_of
from marketplace.support.pages.confirming import ReasonForm

MOST_SHOWN = 200
_MOST_MEGABYTES = importing.MAX_FILE_BYTES // 2**20


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    widget = _FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        clean_one = super().clean
        return [clean_one(file) for file in data or [None]]


class UploadForm(forms.Form):
    template_name = "support/parts/fields.html"

    file = _FilesField(
        label="Files",
        help_text="Item definitions as JSON, in Valve's schema. Several files are one catalog."
        f" At most {_MOST_MEGABYTES} MB in all.",
    )
    is_strict = forms.BooleanField(required=False, label="Refuse the file if it has any warning")

    def clean_file(self) -> list[UploadedFile]:
        files: list[UploadedFile] = self.cleaned_data["file"]
        if sum(file.size or 0 for file in files) > importing.MAX_FILE_BYTES:
            raise forms.ValidationError(f"The upload is larger than {_MOST_MEGABYTES} MB.")
        return files


def upload(request: HttpRequest) -> HttpResponse:
    staff = staff_of(request)
    roles.require(staff, ImportCatalog.permission)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if not form.is_valid():
        return render(request, "catalog", "Import a catalog", form=form)
    files = form.cleaned_data["file"]
    names = [make_storable(file.name) for file in files]
    parts = [(name, file.size) for name, file in zip(names, files, strict=True)]
    CatalogUpload.objects.filter(staff=staff).delete()
    kept = CatalogUpload.objects.create(
        staff=staff,
        name=listed(names),
        content=b"".join(file.read() for file in files),
        parts=parts if len(parts) > 1 else None,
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
        report = importing.preview_import(kept.files(), strict=kept.is_strict)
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
