namespace Geodynamics;

/// <summary>Settings of <see cref="ConvectionModel.Evolve"/>.</summary>
public sealed class TimeStepping
{
    /// <summary>The largest share of a cell that the flow crosses in one step. The default is 1.</summary>
    public double Courant
    {
        get;
        init => field = Require.AboveZero(value);
    } = 1;

    /// <summary>The longest step. By default there is no limit.</summary>
    public double MaximumStep
    {
        get;
        init => field = Require.AboveZero(value);
    } = double.PositiveInfinity;

    /// <summary>
    /// A constant step. By default each is chosen from the flow, and from how fast it and the temperature change.
    /// </summary>
    public double? FixedStep
    {
        get;
        init => field = value is { } step ? Require.AboveZero(step) : null;
    }

    /// <summary>The time at which the states end, exactly. By default they never do.</summary>
    public double EndTime
    {
        get;
        init => field = Require.That(!double.IsNaN(value), value, "be a number");
    } = double.PositiveInfinity;

    /// <summary>The relative change at which the solves of a step stop. The default is 1e-6.</summary>
    public double Tolerance
    {
        get;
        init => field = Require.AboveZero(value);
    } = 1e-6;

    /// <summary>How tracers move. The default is of third order.</summary>
    public RungeKutta TracerMethod { get; init; } = RungeKutta.Third;

    internal void Validate()
    {
        if (FixedStep is double.PositiveInfinity && EndTime is double.PositiveInfinity)
            throw new ArgumentException($"An infinite {nameof(FixedStep)} needs an {nameof(EndTime)}.");
    }
}
