namespace Geodynamics;

/// <summary>Settings of <see cref="ConvectionModel.Evolve"/>.</summary>
public sealed class TimeStepping
{
    /// <summary>The largest share of a cell that the flow crosses in one step. The default is 1.</summary>
    public double Courant
    {
        get;
        init => field = Positive(value);
    } = 1;

    /// <summary>The longest step. By default there is no limit.</summary>
    public double MaximumStep
    {
        get;
        init => field = Positive(value);
    } = double.PositiveInfinity;

    /// <summary>
    /// A constant step. By default each is chosen from the flow, and from how fast it and the temperature change.
    /// </summary>
    public double? FixedStep
    {
        get;
        init => field = value is { } step ? Positive(step) : null;
    }

    /// <summary>The time at which the states end, exactly. By default they never do.</summary>
    public double EndTime
    {
        get;
        init =>
            field = !double.IsNaN(value)
                ? value
                : throw new ArgumentOutOfRangeException(nameof(EndTime), "The end time must be a number.");
    } = double.PositiveInfinity;

    /// <summary>The relative change at which the solves of a step stop. The default is 1e-6.</summary>
    public double Tolerance
    {
        get;
        init => field = Positive(value);
    } = 1e-6;

    /// <summary>How tracers move. The default is of third order.</summary>
    public RungeKutta TracerMethod { get; init; } = RungeKutta.Third;

    internal void Validate()
    {
        if (FixedStep is double.PositiveInfinity && EndTime is double.PositiveInfinity)
            throw new ArgumentException($"An infinite {nameof(FixedStep)} needs an {nameof(EndTime)}.");
    }

    private static double Positive(double value, [CallerMemberName] string name = "") =>
        value > 0
            ? value
            : throw new ArgumentOutOfRangeException(name, Invariant($"{name} must be positive, not {value}."));
}
