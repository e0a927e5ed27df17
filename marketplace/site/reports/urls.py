from django.urls import path

from marketplace.site.reports import cases, theft

urlpatterns = [
    path("", cases.show_all, name="cases"),
    path("new/", cases.ask, name="report"),
    path("new/<int:posting_id>/", cases.ask, name="report"),
    path("new/send", cases.send, name="send_report"),
    path("new/<int:posting_id>/send", cases.send, name="send_report"),
    path("stolen/", theft.ask, name="stolen"),
    path("stolen/freeze", theft.freeze, name="report_theft"),
    path("<int:case_id>/", cases.show, name="case"),
    path("<int:case_id>/answer", cases.answer, name="answer_case"),
]
