namespace Geodynamics;

// A solve and its adjoint in one.
public sealed partial record ConvectionModel
{
    /// <summary>
    /// <see cref="SolveSteady"/> and then <see cref="ConvectionState.SensitivityOf"/>, but quicker, since the adjoint
    /// takes over the solve's factors.
    /// </summary>
    /// <exception cref="InvalidOperationException">The tolerance is too loose for a derivative.</exception>
    /// <exception cref="NotSupportedException">The model has tracers.</exception>
    public Sensitivity SolveSensitivity(
        Functional functional,
        SteadyOptions? options = null,
        IProgress<SteadyProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(functional);
        ModelVariant.RequireSmooth(this);
        return HasTransport
            ? WithSteadyState(
                options,
                progress,
                (state, equations, driver) =>
                    new Sensitivity(state, equations, state.SteadyIn(equations), functional, driver.LineariseCoarse()),
                cancellationToken
            )
            : InitialState(cancellationToken).SensitivityOf(functional, cancellationToken);
    }
}
