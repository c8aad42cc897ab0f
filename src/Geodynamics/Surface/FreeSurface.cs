namespace Geodynamics;

/// <summary>
/// Lets the model's top move with the flow, free of traction. The mesh follows it along gravity. Immutable.
/// </summary>
public sealed record FreeSurface
{
    /// <summary>
    /// The coefficient of hillslope diffusion, from 0. Nothing diffuses through the surface's ends. The default is 0.
    /// </summary>
    public double Diffusivity
    {
        get;
        init => field = Require.NotNegative(value, nameof(Diffusivity));
    }

    /// <summary>
    /// The rate at which sediment raises each point of a profile, which is negative for erosion. It may be asked more
    /// than once for a step. By default there is none.
    /// </summary>
    public Func<SurfaceProfile, IEnumerable<double>>? Deposition { get; init; }

    /// <summary>
    /// For a model with a Rayleigh number, that of the layer's own density: ρ g h³/(μ κ). A model with a
    /// <see cref="Material"/> leaves it at 0.
    /// </summary>
    public double Rayleigh
    {
        get;
        init => field = Require.NotNegative(value, nameof(Rayleigh));
    }

    internal bool HasProcesses => Diffusivity > 0 || Deposition is not null;
}
