namespace FemCore;

/// <summary>
/// A mesh file is damaged, or holds something other than a plane mesh. The message gives the cause and the place.
/// </summary>
public sealed class MeshFormatException : FormatException
{
    internal MeshFormatException(string message)
        : base(message) { }
}
