//! Renders the textbook algorithms as tables, trees and JSON.
