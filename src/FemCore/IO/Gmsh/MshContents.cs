namespace FemCore;

/// <summary>What an MSH file says, in any version.</summary>
internal sealed class MshContents
{
    public Dictionary<(int Dimension, int Tag), string> Names { get; } = [];

    public List<(double X, double Y, double Z)> Nodes { get; } = [];

    public MshNodeTags NodeTags { get; } = new();

    public MshElements Lines { get; } = new();

    public MshElements Faces { get; } = new();
}
