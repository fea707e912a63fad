"""The rapid status of Canada's Wild Salmon Policy, and how sure it is."""
