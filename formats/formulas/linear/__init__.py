"""The formats with linear constraints: OPB, WBO, LP and MPS. They are imported on first use."""
