namespace Geodynamics;

// The numbers by which runs are compared. Each is computed when it is read.
public sealed partial class ConvectionState
{
    // A difference below this share of the temperature is round-off.
    private const double RoundOff = 1e-12;

    /// <summary>
    /// The Nusselt number: the heat that leaves through the top, by consistent flux, over what conduction would carry
    /// in this geometry for the same difference between the mean temperatures of the bottom and the top.
    /// </summary>
    /// <exception cref="InvalidOperationException">The top and the bottom are equally warm.</exception>
    public double Nusselt => Heat.Outflow(Model.Top) / ConductedHeat;

    /// <summary>The same for the heat that enters through the bottom.</summary>
    public double NusseltAtBottom => -Heat.Outflow(Model.Bottom) / ConductedHeat;

    /// <summary>
    /// The Nusselt number from the gradient at the top, as the paper reports it. It is the less accurate.
    /// </summary>
    public double NusseltByGradient => Heat.OutflowByGradient(Model.Top) / ConductedHeat;

    /// <summary>The same from the gradient at the bottom.</summary>
    public double NusseltByGradientAtBottom => -Heat.OutflowByGradient(Model.Bottom) / ConductedHeat;

    /// <summary>u_rms = sqrt(⟨|u|²⟩), where ⟨·⟩ is the mean over the volume.</summary>
    public double RootMeanSquareVelocity =>
        Domain.IsWhole
            ? Flow.RootMeanSquareVelocity
            : Math.Sqrt(Integrate(point => Velocity.Value(point).LengthSquared) / Volume);

    /// <summary>⟨T⟩.</summary>
    public double MeanTemperature => Integrate(Temperature) / Volume;

    /// <summary>⟨W⟩ = −⟨T u·g⟩, the rate of work against gravity.</summary>
    public double Work
    {
        get
        {
            return -Integrate(point =>
                    Temperature.Value(point) * Velocity.Value(point).Dot(Material.Gravity(point.Position))
                ) / Volume;
        }
    }

    /// <summary>
    /// ⟨Φ⟩/Ra = ⟨2μ ε:ε⟩/Ra, which equals <see cref="Work"/> for an exact thermal flow between walls at rest.
    /// </summary>
    /// <exception cref="InvalidOperationException">The Rayleigh number is zero.</exception>
    public double DissipationOverRayleigh =>
        Model.Rayleigh != 0
            ? Flow.Dissipation / (Volume * Model.Rayleigh)
            : throw new InvalidOperationException("The Rayleigh number is zero. Use Flow.Dissipation.");

    /// <summary>
    /// Δ, the difference between <see cref="Work"/> and <see cref="DissipationOverRayleigh"/> over the larger; 0 if
    /// both vanish.
    /// </summary>
    public double EnergyImbalance
    {
        get
        {
            var work = Work;
            var dissipation = DissipationOverRayleigh;
            var negligible = RoundOff * Temperature.LargestMagnitude / Material.Layer.Thickness;
            var larger = Math.Max(Math.Abs(work), Math.Abs(dissipation));
            return larger <= negligible ? 0 : Math.Abs(work - dissipation) / larger;
        }
    }

    /// <summary>
    /// How far the temperature at any node lies outside the range that the exact solution never leaves. That is the range
    /// of the boundary's temperatures and of the run's start, widened by what heating, work and heat fluxes can have added.
    /// More than about 0.01 of that range asks for a finer mesh, or for a <see cref="ConvectionModel.BoundedTemperature"/>.
    /// </summary>
    public double Overshoot =>
        (
            History.Bounds
            ?? MaximumPrinciple.After(Interval.Empty, Temperature, double.PositiveInfinity, Heat.Transport.Form, () =>
                Heat.Transport.Form
            )
        ).Excess(Temperature);

    private double Volume => Material.Layer.Volume;

    /// <summary>Whether a Nusselt number is defined.</summary>
    internal bool HasTemperatureDrop =>
        Mesh.BoundaryNames.Contains(Model.Top) && Mesh.BoundaryNames.Contains(Model.Bottom) && TemperatureDrop != 0;

    private double TemperatureDrop
    {
        get
        {
            var drop = MeanTemperatureOn(Model.Bottom) - MeanTemperatureOn(Model.Top);
            return Math.Abs(drop) > RoundOff * Temperature.LargestMagnitude ? drop : 0;
        }
    }

    private double ConductedHeat =>
        TemperatureDrop is var drop and not 0
            ? drop * Conductance.Of(Model, Material)
            : throw new InvalidOperationException(
                $"There is no Nusselt number, because '{Model.Top}' and '{Model.Bottom}' are equally warm. "
                    + "Use Heat.Outflow."
            );

    /// <summary>The integral of a quantity over the volume. It is called from several threads.</summary>
    public double Integrate(Func<MeshPoint, double> quantity) =>
        Material.Layer.Integrate(2 * Temperature.Space.Degree, quantity);

    internal double Integrate(Field field) =>
        Model.Section != Section.Plane ? Integrate(field.Value) : field.Integrate();

    private double MeanTemperatureOn(string boundary) =>
        Material.Layer.MeanOn(Mesh, boundary, 2 * Temperature.Space.Degree, facet => Temperature.Value(facet.Here));
}
