using System.Collections.Concurrent;

namespace Geodynamics;

/// <summary>
/// A material's properties in one snapshot. Terms read them from here and never call a law, so each law is evaluated
/// once for a state, however many terms and assemblies need it. It is safe to share between threads.
/// </summary>
internal sealed class MaterialTable
{
    // The same floor as a viscosity sees.
    private const double SmallestStrainRate = 1e-30;

    // One object for all states lets the Stokes solver keep its factors.
    private static readonly Viscosity UnitViscosity = 1;

    private readonly ConcurrentDictionary<(MaterialProperty Property, int Degree), PointValues> columns = [];

    public MaterialTable(Material material, Layer layer, Snapshot snapshot)
    {
        Material = material;
        Layer = layer;
        Snapshot = snapshot;
        Temperature = snapshot.Temperature;
        Depth = layer.Depth;
        Velocity = snapshot.Velocity;
        Viscosity = material.Viscosity is { } law ? ViscosityOf(law) : UnitViscosity;
    }

    public Material Material { get; }

    public Layer Layer { get; }

    public Snapshot Snapshot { get; }

    public Field Temperature { get; }

    public Func<Vector2D, double> Depth { get; }

    public VectorField Velocity { get; }

    /// <summary>
    /// The Stokes solver tabulates this one itself, since its penalty needs the points on the facets too.
    /// </summary>
    public Viscosity Viscosity { get; }

    /// <summary>A property at the points of the quadrature of a degree.</summary>
    public PointValues Column(MaterialProperty property, int degree) =>
        columns.GetOrAdd((property, degree), _ => new PointValues(property.Name, Layer.Mesh, degree, point =>
            Evaluate(property, point)
        ));

    /// <summary>
    /// Fills the columns that have been asked for, on all threads, so that no assembly has to wait for one.
    /// </summary>
    public void Fill()
    {
        foreach (var (_, column) in columns)
            column.Fill();
    }

    /// <summary>A property at any point.</summary>
    public double Evaluate(MaterialProperty property, MeshPoint point)
    {
        var strainRate = property.ReadsStrainRate ? Velocity.Gradient(point).SymmetricPart().Norm : 0;
        return property.Law(new MaterialState(this, point, Math.Max(strainRate, SmallestStrainRate)));
    }

    /// <summary>The table of another snapshot, which takes over the columns that still hold.</summary>
    public MaterialTable For(Snapshot snapshot)
    {
        var table = new MaterialTable(Material, Layer, snapshot);
        if (!snapshot.DiffersOnlyInFlowFrom(Snapshot))
            return table;
        foreach (var (key, column) in columns)
        {
            if (!key.Property.ReadsStrainRate || snapshot.Flow == Snapshot.Flow)
                table.columns[key] = column;
        }

        return table;
    }

    private Viscosity ViscosityOf(Rheology law)
    {
        var viscosity = Viscosity.Of((point, strainRate) => law(new MaterialState(this, point, strainRate)));
        return Material.ViscosityAveraging is { } averaging ? viscosity.AveragedOverCells(averaging) : viscosity;
    }
}
