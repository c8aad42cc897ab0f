namespace Geodynamics;

/// <summary>
/// How far the nonlinear flow of each state of a run is iterated, by its <see cref="ConvectionState.FlowResidual"/>.
/// Immutable.
/// </summary>
public sealed record FlowConvergence
{
    /// <summary>The residual at which to stop. The default is 1e-6.</summary>
    public double Residual
    {
        get;
        init => field = Require.Share(value);
    } = 1e-6;

    /// <summary>The number of iterations after which to give up. The default is 500.</summary>
    public int MaximumIterations
    {
        get;
        init => field = Require.AboveZero(value);
    } = 500;

    /// <summary>
    /// A larger residual with which the best iterate is then accepted, in place of an error. By default there is none.
    /// </summary>
    public double? AcceptedResidual
    {
        get;
        init => field = value is { } residual ? Require.Share(residual) : null;
    }
}
