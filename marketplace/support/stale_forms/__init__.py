"""An action's page shows the facts that the decision rests on. If any changes, nothing is done."""
