mod polled;
mod simulated_card;
