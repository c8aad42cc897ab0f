namespace Geodynamics;

/// <summary>Settings of <see cref="ConvectionModel.SolveSteady"/>. The defaults need no tuning.</summary>
public sealed class SteadyOptions
{
    /// <summary>
    /// An earlier state to start from, of any model and on any mesh. It is only a guess: laws are read at time 0, whatever
    /// its time is. By default the model's initial temperature is used.
    /// </summary>
    public ConvectionState? Start { get; init; }

    /// <summary>
    /// The largest relative change of the temperature and the stream function at which to stop. The default is 1e-8.
    /// </summary>
    public double Tolerance
    {
        get;
        init => field = Require.AboveZero(value);
    } = 1e-8;

    /// <summary>The number of iterations on any one mesh after which to give up. The default is 2000.</summary>
    public int MaximumIterations
    {
        get;
        init => field = Require.AboveZero(value);
    } = 2000;

    /// <summary>
    /// Whether to go by Newton's method alone, which needs a close start, and lands on the nearest state whether or not
    /// it is stable. It is off by default.
    /// </summary>
    public bool UsesNewtonAlone { get; init; }
}
