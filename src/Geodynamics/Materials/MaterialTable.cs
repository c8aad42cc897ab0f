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

    // The table that the viscosity's law reads, which may be an earlier one.
    private MaterialTable viscosityOwner;

    public MaterialTable(MaterialLaws laws, Layer layer, Snapshot snapshot)
    {
        Laws = laws;
        Layer = layer;
        Snapshot = snapshot;
        Time = snapshot.Time;
        Compositions = snapshot.Compositions;
        Fields = snapshot;
        Memory = laws.Memory?.Invoke(this);
        Viscosity = WithLayers(laws.Viscosity is { } law ? ViscosityOf(law) : laws.ConstantViscosity);
        viscosityOwner = this;
    }

    public MaterialLaws Laws { get; }

    public Layer Layer { get; }

    public Snapshot Snapshot { get; }

    public double Time { get; private init; }

    public CompositionFields Compositions { get; private init; }

    /// <summary>The state whose transported fields and scalars the laws read.</summary>
    public Snapshot Fields { get; private init; }

    public Field Temperature => Fields.Temperature;

    public VectorField Velocity => field ??= Origin == this ? Snapshot.Velocity : NudgedVelocity();

    /// <summary>
    /// The Stokes solver tabulates this one itself, since its penalty needs the points on the facets too.
    /// </summary>
    public Viscosity Viscosity { get; private set; }

    /// <summary>
    /// A typical k/(ρ c), by which the solvers judge flows and times in any units. Without a temperature it is the
    /// largest of the fields' diffusivities, or 0.
    /// </summary>
    public double Diffusivity =>
        Laws is { HasTemperature: false, Fields.Length: > 0 }
            ? Laws.Fields.Select(TotalsOf).Max(own => own.Conductivity / own.Capacity)
        : Laws.IsDimensionless ? 1
        : Laws.Conductivity is null ? 0
        : Totals.Conductivity / Totals.Capacity;

    /// <summary>Rough integrals of k and of ρ c over the mesh.</summary>
    public (double Conductivity, double Capacity) Totals =>
        Laws.IsDimensionless
            ? (Layer.Mesh.Area, Layer.Mesh.Area)
            : (totals ??= new((Layer.Mesh.Integrate(1, Conductivity), Layer.Mesh.Integrate(1, Capacity)))).Value;

    /// <summary>The time that heat takes to diffuse through the layer.</summary>
    public double DiffusionTime => Layer.Thickness * Layer.Thickness / Diffusivity;

    /// <summary>The <see cref="Totals"/> of a user's field.</summary>
    public (double Conductivity, double Capacity) TotalsOf(FieldLaws field) =>
        (
            Layer.Mesh.Integrate(1, point => Evaluate(field.Conductivity, point)),
            field.Capacity is { } law ? Layer.Mesh.Integrate(1, point => Evaluate(law, point)) : Layer.Mesh.Area
        );

    /// <summary>The acceleration of gravity at the table's time.</summary>
    public Vector2D Gravity(Vector2D position) =>
        Layer.Gravity.At(position, Layer.Gravity.Variation is null ? Time : Laws.Readings.Time(Time));

    /// <summary>The body force beside the buoyancy at any point, or zero.</summary>
    public Vector2D Force(MeshPoint point) =>
        (Laws.Force?.Invoke(new MaterialState(this, point)) ?? default) is { IsFinite: true } force
            ? force
            : throw new NotFiniteNumberException($"The body force is not finite at {point.Position}.");

    /// <summary>The same at the points of the quadrature of a degree, or null if there is none.</summary>
    public PointValues? ForceColumn(int degree, Mesh mesh) =>
        Laws.Force is not { } law
            ? null
            : columns.GetOrAdd((law, mesh, degree), _ => new PointValues("force", mesh, degree, FillForce)
            {
                Width = 2,
            });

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

    /// <summary>k at any point.</summary>
    public double Conductivity(MeshPoint point) => Laws.Conductivity is { } law ? Evaluate(law, point) : 1;

    /// <summary>The same for any transported field.</summary>
    public double Conductivity(FieldName name, MeshPoint point) =>
        name.IsOwn ? Evaluate(Laws.Of(name).Conductivity, point) : Conductivity(point);

    /// <summary>ρ c at any point.</summary>
    public double Capacity(MeshPoint point) =>
        Laws.HeatCapacity is { } law ? Evaluate(Laws.Density!, point) * Evaluate(law, point) : 1;

    /// <summary>The table of another snapshot, which takes over what still holds.</summary>
    public MaterialTable For(Snapshot snapshot)
    {
        var table = new MaterialTable(Laws, Layer, snapshot);
        var hasSameFlow = snapshot.Flow == Snapshot.Flow && snapshot.Pressure == Snapshot.Pressure;
        var hasSameFields = snapshot.HasFieldsOf(Snapshot);
        var hasSameRest = snapshot.Time == Snapshot.Time && snapshot.Compositions == Snapshot.Compositions;
        if (!hasSameRest || (HasReadFlow && !hasSameFlow) || (hasReadFields && !hasSameFields))
            return table;

        table.hasReadFlow = hasReadFlow;
        table.hasReadFields = hasReadFields;
        table.lithostatic = lithostatic;
        table.excessLithostatic = excessLithostatic;
        table.totals = totals;

        // A law that has not been called yet may turn out to read the flow.
        var isKnown = hasSameFlow || Viscosity.HasBeenSampled;
        if (isKnown && hasSameFields && snapshot.Pressure == Snapshot.Pressure && Memory is null)
            (table.Viscosity, table.viscosityOwner) = (Viscosity, viscosityOwner);
        foreach (var (key, column) in columns)
        {
            if (column.IsFilled && (key.Key is not string || (hasSameFlow && hasSameFields)))
                table.columns[key] = column;
        }

        return table;
    }

    private void FillForce(MeshPoint point, Span<double> values)
    {
        for (var index = 0; 2 * index < values.Length; index++)
        {
            point.Index = index;
            (values[2 * index], values[2 * index + 1]) = Force(point);
        }
    }
}
