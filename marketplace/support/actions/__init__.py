"""All that staff can do. Each class says who may do it, whether it mints, and how it runs."""

from marketplace.support.actions.accounts import (
    AddNote,
    AdjustBalance,
    ForgiveDebt,
    Freeze,
    Unfreeze,
)
from marketplace.support.actions.base import Action, Warrant
from marketplace.support.actions.cases import (
    CloseReport,
    HandBackCase,
    NoteOnCase,
    ReplyToPlayer,
    TakeCase,
)
from marketplace.support.actions.catalog import ImportCatalog
from marketplace.support.actions.items import AllowOffers, BarOffers, GrantItem, RemoveItem
from marketplace.support.actions.orders import RefundOrder, TakeBackOrder
from marketplace.support.actions.pauses import Resume, StartPause
from marketplace.support.actions.privacy import ErasePlayer
from marketplace.support.actions.recalls import StartRecall, StopRecall
from marketplace.support.actions.rollbacks import ApproveSteamRequest, CloseCase, RollBack
from marketplace.support.actions.staff import AddStaff, ChangeStaff, ResetSignIn
from marketplace.support.actions.webhooks import SendWebhooksAgain

_TABLE: tuple[type[Action], ...] = (
    *(AddNote, Freeze, Unfreeze, AdjustBalance, ForgiveDebt, ErasePlayer),
    *(GrantItem, RemoveItem, BarOffers, AllowOffers, ImportCatalog),
    *(RefundOrder, TakeBackOrder),
    *(RollBack, ApproveSteamRequest, CloseCase),
    *(StartPause, Resume),
    *(StartRecall, StopRecall),
    *(TakeCase, HandBackCase, NoteOnCase, ReplyToPlayer, CloseReport),
    SendWebhooksAgain,
    *(AddStaff, ChangeStaff, ResetSignIn),
)
ACTIONS = {action.name: action for action in _TABLE}

__all__ = ["ACTIONS", "Action", "RefundOrder", "RollBack", "Warrant"]
