namespace Geodynamics;

/// <summary>A linear fall of the cohesion and the angle of friction between two strains. Immutable.</summary>
/// <param name="strain">
/// The composition that holds the strain, whose rate is usually <see cref="TracerState.PlasticStrainRate"/>.
/// </param>
/// <param name="from">The strain at which the fall begins.</param>
/// <param name="to">The larger one at which it ends.</param>
public sealed class StrainWeakening(Composition strain, double from, double to)
{
    private readonly Composition strain = strain ?? throw new ArgumentNullException(nameof(strain));

    private readonly double width = to - from is > 0 and < double.PositiveInfinity
        ? to - from
        : throw new ArgumentException(
            Invariant($"The strains of a weakening must rise, but they are {from} and {to}."),
            nameof(to)
        );

    /// <summary>The positive share of the cohesion that is left at the end. The default is 1.</summary>
    public double CohesionLeft
    {
        get;
        init => field = Require.Positive(value, "share of the cohesion");
    } = 1;

    /// <summary>The share of the angle that is left, from 0 to 1. The default is 1.</summary>
    public double FrictionLeft
    {
        get;
        init => field = Require.Within(value, 0, 1);
    } = 1;

    /// <summary>How far the fall has gone in a state, from 0 to 1, for a yield limit of your own.</summary>
    public double Progress(MaterialState state) => Math.Clamp(1 + (state[strain] - to) / width, 0, 1);
}
