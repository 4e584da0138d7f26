"""What other tools say about sentences: word links, tags, dependency trees and lattices."""
