"""From an estimate towards the accounts: selection, present value, risk margins, on-levelling."""
