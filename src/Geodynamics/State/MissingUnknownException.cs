using System.Diagnostics.CodeAnalysis;

namespace Geodynamics;

/// <summary>Something has read a field or a scalar that its model lacks.</summary>
[SuppressMessage("Design", "CA1064", Justification = "Users catch it as an ArgumentException.")]
internal sealed class MissingUnknownException(string message) : ArgumentException(message);
