"""One season of negotiation: forming, admitting, renewing and regrouping."""
