"""What people read: rounded numbers and sentences, as the parts of a document."""
