namespace Geodynamics;

/// <summary>An element that the tracers carry as a concentration, and that melt takes its own share of. Immutable.</summary>
public sealed class TraceElement
{
    /// <summary>Describes an element.</summary>
    /// <param name="concentration">Its amount in a unit of mass.</param>
    /// <param name="partitionCoefficient">Its concentration in the solid over that in the melt, which is positive.</param>
    public TraceElement(Composition concentration, double partitionCoefficient)
    {
        Concentration = concentration ?? throw new ArgumentNullException(nameof(concentration));
        PartitionCoefficient = Require.Positive(partitionCoefficient, nameof(partitionCoefficient));
    }

    /// <summary>The time in which half of it decays. By default it is stable.</summary>
    public double HalfLife
    {
        get;
        init => field = Require.AboveZero(value);
    } = double.PositiveInfinity;

    /// <summary>The composition that gains what decays, and that must be stable. By default there is none.</summary>
    public Composition? Daughter { get; init; }

    internal Composition Concentration { get; }

    internal double PartitionCoefficient { get; }
}
