namespace FemCore;

/// <summary>An element as the file gives it.</summary>
/// <param name="Type">Its kind.</param>
/// <param name="Tag">Its number in the file.</param>
/// <param name="FirstNode">Where its nodes start in <see cref="MshContents.ElementNodes"/>.</param>
/// <param name="Groups">Its physical tags.</param>
/// <param name="Position">The byte at which it stands.</param>
internal readonly record struct MshElement(MshElementType Type, long Tag, int FirstNode, int[] Groups, int Position);

/// <summary>What an MSH file says, in any version.</summary>
internal sealed class MshContents
{
    public Dictionary<(int Dimension, int Tag), string> Names { get; } = [];

    public List<(double X, double Y, double Z)> Nodes { get; } = [];

    public Dictionary<long, int> NodeOfTag { get; } = [];

    /// <summary>Indices into <see cref="Nodes"/>.</summary>
    public List<int> ElementNodes { get; } = [];

    public List<MshElement> Lines { get; } = [];

    public List<MshElement> Faces { get; } = [];
}
