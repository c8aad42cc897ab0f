namespace Geodynamics;

/// <summary>
/// A temperature, and the heat that it conducts through the boundary. Immutable and safe to share between threads.
/// </summary>
public sealed class HeatSolution
{
    internal HeatSolution(TransportSolution transport) => Transport = transport;

    /// <summary>The temperature.</summary>
    public Field Temperature => Transport.Field;

    /// <summary>∫ ρ c T over the volume.</summary>
    public double Content => Transport.Content;

    /// <summary>The heat that the model's heating makes in a unit of time.</summary>
    public double FromHeating => Transport.Production<Source>();

    /// <summary>The heat that shear makes in a unit of time.</summary>
    public double FromShear => Transport.Production<ShearHeating>();

    /// <summary>
    /// The heat that compression makes in a unit of time. In convection it is negative, and balances that of shear.
    /// </summary>
    public double FromCompression => Transport.Production<AdiabaticHeating>();

    /// <summary>The latent heat that is released in a unit of time.</summary>
    public double FromPhaseChanges => Transport.Production<LatentHeat>();

    /// <summary>The same for melting, as the mean over the latest step. It takes heat, so this is negative.</summary>
    public double FromMelting { get; internal init; }

    internal TransportSolution Transport { get; }

    /// <summary>
    /// The heat −∫ k ∂T/∂n that is conducted out through a named boundary, as the consistent flux: the residual of the
    /// equation at the fixed nodes. It balances exactly, and is far more accurate than <see cref="OutflowByGradient"/>.
    /// </summary>
    public double Outflow(string boundary) => Transport.Outflow(boundary);

    /// <summary>The same heat, from the gradient of the temperature on the boundary.</summary>
    public double OutflowByGradient(string boundary) => Transport.OutflowByGradient(boundary);

    /// <summary>
    /// For each cell, an indicator of its squared error in the energy norm, in the units of ∫ k |∇T|².
    /// </summary>
    public IReadOnlyList<double> ErrorIndicators() => Transport.ErrorIndicators();
}
