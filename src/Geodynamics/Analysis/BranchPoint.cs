namespace Geodynamics;

/// <summary>A steady state on a branch, which may be unstable. Immutable.</summary>
public sealed class BranchPoint
{
    internal BranchPoint(double parameter, ConvectionState state)
    {
        Parameter = parameter;
        State = state;
    }

    /// <summary>The value of the parameter.</summary>
    public double Parameter { get; }

    /// <summary>The state.</summary>
    public ConvectionState State { get; }
}
