namespace Geodynamics;

// The numbers by which runs are compared. Each is computed when it is read.
public sealed partial class ConvectionState
{
    /// <summary>
    /// The Nusselt number: the heat that leaves through the top, by consistent flux, over what conduction would carry
    /// in this geometry for the same difference between the mean temperatures of the bottom and the top.
    /// </summary>
    /// <exception cref="InvalidOperationException">The top and the bottom are equally warm.</exception>
    public double Nusselt => Heat.Outflow(Model.Top) / Conduction;

    /// <summary>The same for the heat that enters through the bottom.</summary>
    public double NusseltAtBottom => -Heat.Outflow(Model.Bottom) / Conduction;

    /// <summary>The Nusselt number from the gradient at the top, as the paper reports it. It is the less accurate.</summary>
    public double NusseltByGradient => Heat.OutflowByGradient(Model.Top) / Conduction;

    /// <summary>The same from the gradient at the bottom.</summary>
    public double NusseltByGradientAtBottom => -Heat.OutflowByGradient(Model.Bottom) / Conduction;

    /// <summary>u_rms = sqrt(⟨|u|²⟩), where ⟨·⟩ is the mean over the mesh.</summary>
    public double RootMeanSquareVelocity => Flow.RootMeanSquareVelocity;

    /// <summary>⟨T⟩.</summary>
    public double MeanTemperature => Temperature.Integrate() / Model.Mesh.Area;

    /// <summary>⟨W⟩ = −⟨T u·g⟩, the rate of work against gravity.</summary>
    public double Work
    {
        get
        {
            var gravity = Model.Gravity.Acceleration;
            return -Model.Mesh.Integrate(
                2 * Temperature.Space.Degree, point => Temperature.Value(point) * Flow.Velocity.Value(point).Dot(gravity(point.Position))) / Model.Mesh.Area;
        }
    }

    /// <summary>⟨Φ⟩/Ra = ⟨2μ ε:ε⟩/Ra, which equals <see cref="Work"/> for an exact thermal flow between walls at rest.</summary>
    /// <exception cref="InvalidOperationException">The Rayleigh number is zero.</exception>
    public double DissipationOverRayleigh => Model.Rayleigh != 0
        ? Flow.Dissipation / (Model.Mesh.Area * Model.Rayleigh)
        : throw new InvalidOperationException("The Rayleigh number is zero. Use Flow.Dissipation.");

    /// <summary>Δ, the difference between <see cref="Work"/> and <see cref="DissipationOverRayleigh"/> over the larger; 0 if both vanish.</summary>
    public double EnergyImbalance
    {
        get
        {
            var (work, dissipation) = (Work, DissipationOverRayleigh);
            var larger = Math.Max(Math.Abs(work), Math.Abs(dissipation));
            return larger < 1e-12 ? 0 : Math.Abs(work - dissipation) / larger;
        }
    }

    /// <summary>
    /// How far the temperature at any node lies outside the range of its boundary values and of the run's start, which the exact
    /// solution never leaves. A bound that heating or a heat flux lifts is ignored. More than about 0.01 asks for a finer mesh or stabilisation.
    /// </summary>
    public double Overshoot
    {
        get
        {
            var (mesh, space) = (Model.Mesh, Temperature.Space);
            var inputs = Model.ThermalBoundaries
                .SelectMany(condition => mesh.BoundaryFacets(condition.Boundary).SelectMany(facet => space.FacetDofs(facet))
                    .Select(dof => (condition.IsFixed, Value: condition.Value(space.DofPositions[dof]))))
                .ToLookup(entry => entry.IsFixed, entry => entry.Value);
            double[] bounds = [.. inputs[true], .. History.InitialRange];
            var (isHeated, isCooled) = (inputs[false].Any(flux => flux > 0) || HasHeating(+1), inputs[false].Any(flux => flux < 0) || HasHeating(-1));
            return Math.Max(0, Math.Max(isHeated ? 0 : Temperature.Maximum - bounds.Max(), isCooled ? 0 : bounds.Min() - Temperature.Minimum));

            bool HasHeating(int sign) => Model.Heating is { } heating
                && mesh.Integrate(2, point => Math.Max(0, sign * heating(Material.At(point, Flow.Velocity)))) > 0;
        }
    }

    /// <summary>Whether a Nusselt number is defined.</summary>
    internal bool HasTemperatureDrop =>
        Model.Mesh.BoundaryNames.Contains(Model.Top) && Model.Mesh.BoundaryNames.Contains(Model.Bottom) && Math.Abs(TemperatureDrop) > 1e-12;

    private double TemperatureDrop => MeanTemperatureOn(Model.Bottom) - MeanTemperatureOn(Model.Top);

    private double Conduction => TemperatureDrop is var drop && Math.Abs(drop) > 1e-12
        ? drop * layer.Conductance
        : throw new InvalidOperationException($"There is no Nusselt number, because '{Model.Top}' and '{Model.Bottom}' are equally warm. Use Heat.Outflow.");

    private double MeanTemperatureOn(string boundary)
    {
        var (mesh, degree) = (Model.Mesh, 2 * Temperature.Space.Degree);
        return mesh.Integrate(mesh.BoundaryFacets(boundary), degree, facet => Temperature.Value(facet.Here)) / mesh.Integrate(mesh.BoundaryFacets(boundary), degree, _ => 1);
    }
}
