"""The models of LBNL's THERM: .thmx and .thmz."""
