"""Internal: networks on raw epochs. They need the extra `eegid[deep]`."""
