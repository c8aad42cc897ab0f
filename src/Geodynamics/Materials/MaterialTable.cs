using System.Collections.Concurrent;

namespace Geodynamics;

/// <summary>
/// A material's properties in one snapshot. Terms read them from here and never call a law, so each law is evaluated
/// once for a state, however many terms and assemblies need it. It is safe to share between threads.
/// </summary>
internal sealed partial class MaterialTable
{
    private readonly ConcurrentDictionary<(object Key, Mesh Mesh, int Degree), PointValues> columns = [];
    private StrongBox<(double, double)>? totals;
    private bool hasReadFlow;
    private bool hasReadTemperature;

    public MaterialTable(MaterialLaws laws, Layer layer, Snapshot snapshot)
    {
        Laws = laws;
        Layer = layer;
        Snapshot = snapshot;
        Time = snapshot.Time;
        Compositions = snapshot.Compositions;
        Temperature = snapshot.Temperature;
        Memory = laws.Memory?.Invoke(this);
        Viscosity = laws.Viscosity is { } law ? ViscosityOf(law) : laws.ConstantViscosity;
    }

    public MaterialLaws Laws { get; }

    public Layer Layer { get; }

    public Snapshot Snapshot { get; }

    public double Time { get; private init; }

    public CompositionFields Compositions { get; private init; }

    public Field Temperature { get; private init; }

    public VectorField Velocity => field ??= Origin == this ? Snapshot.Velocity : NudgedVelocity();

    /// <summary>
    /// The Stokes solver tabulates this one itself, since its penalty needs the points on the facets too.
    /// </summary>
    public Viscosity Viscosity { get; private set; }

    /// <summary>
    /// A typical k/(ρ c), by which the solvers judge flows and times in any units. It is 0 without a temperature.
    /// </summary>
    public double Diffusivity =>
        Laws.IsDimensionless ? 1
        : Laws.Conductivity is null ? 0
        : Totals.Conductivity / Totals.Capacity;

    /// <summary>Rough integrals of k and of ρ c over the mesh.</summary>
    public (double Conductivity, double Capacity) Totals =>
        Laws.IsDimensionless
            ? (Layer.Mesh.Area, Layer.Mesh.Area)
            : (totals ??= new((Layer.Mesh.Integrate(1, Conductivity), Layer.Mesh.Integrate(1, Capacity)))).Value;

    /// <summary>The time that heat takes to diffuse through the layer.</summary>
    public double DiffusionTime => Layer.Thickness * Layer.Thickness / Diffusivity;

    /// <summary>A property at the points of the quadrature of a degree, or null if it has no law.</summary>
    public PointValues? Column(MaterialProperty? property, int degree, Mesh? mesh = null) =>
        property is null
            ? null
            : columns.GetOrAdd((property, mesh ?? Layer.Mesh, degree), key => new PointValues(
                property.Name,
                key.Mesh,
                degree,
                (point, values) => property.Fill(this, point, values)
            ));

    /// <summary>Any quantity that depends on the flow, by its name.</summary>
    public PointValues Column(string name, Mesh mesh, int degree, Func<MeshPoint, double> quantity) =>
        columns.GetOrAdd((name, mesh, degree), _ => new PointValues(name, mesh, degree, quantity));

    /// <summary>
    /// Fills the columns that have been asked for, on all threads, so that no assembly has to wait for one.
    /// </summary>
    public void Fill()
    {
        foreach (
            var alike in columns
                .Where(entry => !entry.Value.IsFilled)
                .GroupBy(entry => (entry.Key.Mesh, entry.Key.Degree))
        )
            PointValues.Fill([
                .. alike.Select(entry => entry.Value).OrderBy(column => column.Name, StringComparer.Ordinal),
            ]);
    }

    /// <summary>A property at any point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Evaluate(MaterialProperty property, MeshPoint point) => property.At(new MaterialState(this, point));

    /// <summary>For a law. Once one has asked, no column outlives the temperature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Field ReadTemperature()
    {
        if (!hasReadTemperature)
            hasReadTemperature = true;
        return Temperature;
    }

    /// <summary>k at any point.</summary>
    public double Conductivity(MeshPoint point) => Laws.Conductivity is { } law ? Evaluate(law, point) : 1;

    /// <summary>ρ c at any point.</summary>
    public double Capacity(MeshPoint point) =>
        Laws.HeatCapacity is { } law ? Evaluate(Laws.Density!, point) * Evaluate(law, point) : 1;

    /// <summary>For a law other than the viscosity. Once one has asked, no column outlives the flow.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public double StrainRate(MeshPoint point)
    {
        if (!hasReadFlow)
            hasReadFlow = true;
        return StrainRate(Origin.Velocity, point);
    }

    /// <summary>The table of another snapshot, which takes over what still holds.</summary>
    public MaterialTable For(Snapshot snapshot)
    {
        var table = new MaterialTable(Laws, Layer, snapshot);
        var hasSameFlow = snapshot.Flow == Snapshot.Flow && snapshot.Pressure == Snapshot.Pressure;
        var hasSameHeat = snapshot.Temperature == Snapshot.Temperature;
        var hasSameRest = snapshot.Time == Snapshot.Time && snapshot.Compositions == Snapshot.Compositions;
        if (!hasSameRest || (hasReadFlow && !hasSameFlow) || (hasReadTemperature && !hasSameHeat))
            return table;

        table.hasReadFlow = hasReadFlow;
        table.hasReadTemperature = hasReadTemperature;
        table.lithostatic = lithostatic;
        table.excessLithostatic = excessLithostatic;
        table.totals = totals;
        if (hasSameHeat && snapshot.Pressure == Snapshot.Pressure && Memory is null)
            table.Viscosity = Viscosity;
        foreach (var (key, column) in columns)
        {
            if (column.IsFilled && (key.Key is MaterialProperty || (hasSameFlow && hasSameHeat)))
                table.columns[key] = column;
        }

        return table;
    }
}
