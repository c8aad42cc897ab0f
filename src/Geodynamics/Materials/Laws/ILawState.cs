namespace Geodynamics;

/// <summary>What our laws read of a <see cref="MaterialState"/>, at one point or at a group of a cell's points.</summary>
/// <typeparam name="T">A number at those points.</typeparam>
internal interface ILawState<T>
{
    T Temperature { get; }

    T Depth { get; }

    T StrainRate { get; }

    T LithostaticPressure { get; }

    /// <summary>The factor by which phase changes will multiply the result, which must not scale a yield stress or a bound.</summary>
    T CreepFactor { get; }

    bool IgnoresYield { get; }

    /// <inheritdoc cref="MaterialState.ShareOf"/>
    T ShareOf(Composition composition);

    bool IsIn(string region);

    T Of(Rheology law);

    /// <summary>A law for the part of a mixture that has a composition, or that lacks it.</summary>
    T OfPart(Rheology law, Composition composition, bool isInside);

    T Of(YieldLimit limit, T creep);

    T Of(Func<MaterialState, double> quantity);
}

/// <summary>One point.</summary>
internal readonly struct PointState(MaterialState state) : ILawState<Dual>
{
    public Dual Temperature => state.Temperature;

    public Dual Depth => state.Depth;

    public Dual StrainRate => state.StrainRate;

    public Dual LithostaticPressure => state.LithostaticPressure;

    public Dual CreepFactor => state.CreepFactor;

    public bool IgnoresYield => state.IgnoresYield;

    public Dual ShareOf(Composition composition) => state.ShareOf(composition);

    public bool IsIn(string region) => state.Point.IsIn(region);

    public Dual Of(Rheology law) => law(state);

    public Dual OfPart(Rheology law, Composition composition, bool isInside) => law(state.Part(composition, isInside));

    public Dual Of(YieldLimit limit, Dual creep) => limit(creep, state);

    public Dual Of(Func<MaterialState, double> quantity) => quantity(state);
}
