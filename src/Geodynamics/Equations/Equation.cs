namespace Geodynamics;

/// <summary>One equation of a model on its mesh, with its factors. This is all that the solvers know of it.</summary>
/// <param name="name">Its name in files.</param>
/// <param name="unknown">The field that it determines.</param>
internal abstract class Equation(string name, FieldName unknown) : IDisposable
{
    public string Name => name;

    public FieldName Unknown => unknown;

    public abstract FunctionSpace Space { get; }

    /// <summary>The work that it has done, on this mesh and on those from which it has moved.</summary>
    public virtual SolverWork Work => default;

    /// <summary>Whether the unknown is zero and nothing can change that, so that there is nothing to solve.</summary>
    public virtual bool IsIdle(Snapshot state) => false;

    /// <summary>Whether there are no factors, or corrections with them would be in vain.</summary>
    public virtual bool NeedsFactors(MaterialTable table, TimeDerivative derivative) => false;

    /// <summary>Whether the matrix of one state may precondition that of another.</summary>
    public virtual bool SharesMatrix(Snapshot first, Snapshot second) => true;

    /// <summary>Samples of its boundary conditions at any time, for each that changes.</summary>
    public virtual IEnumerable<Func<double, double[]>> Forcing() => [];

    /// <summary>The unknown at time 0.</summary>
    public abstract Field Initial();

    /// <summary>The unknown of another model or mesh in this space, with this equation's fixed values.</summary>
    public abstract Field Adopt(Field field);

    /// <summary>The same from another model's state, or the initial one if that lacks it.</summary>
    public virtual Field Adopt(Snapshot other) => other.Names.Contains(unknown) ? Adopt(other[unknown]) : Initial();

    /// <summary>Does the work that depends on the mesh alone.</summary>
    public virtual void Analyse() { }

    public virtual void Factorise(MaterialTable table, TimeDerivative derivative, Linearisation linearisation) { }

    /// <summary>
    /// The unknown after one correction, for which it first factorises unless the linearisation is the previous one.
    /// The defect knows the residual and the staleness; the solver measures the <see cref="Change"/>.
    /// </summary>
    public abstract (Field Result, Defect Defect) Correct(
        MaterialTable table,
        TimeDerivative derivative,
        Linearisation linearisation
    );

    /// <summary>A table's unknown, with the fixed values of its time.</summary>
    public abstract Field Constrain(MaterialTable table);

    /// <summary>The load less the left side, for each dof.</summary>
    public abstract double[] Residual(MaterialTable table, TimeDerivative derivative);

    /// <summary>The change of the unknown that the present factors give for a load on each dof.</summary>
    public abstract Field ApplyPreconditioner(ReadOnlySpan<double> load);

    /// <summary>
    /// For each component of a table's unknown, a positive size against which its changes can be weighed.
    /// </summary>
    public abstract double[] Magnitudes(MaterialTable table);

    /// <summary>The change of the unknown, relative to its scale, which may be kept within bounds.</summary>
    public double Change(
        Field before,
        Field after,
        double smallestScale = 0,
        double largestScale = double.PositiveInfinity
    )
    {
        var scale = Math.Min(Math.Max(Scale(after), smallestScale), largestScale);
        return ConvergenceTest.Relative(Distance(after, before), Size(after), scale);
    }

    /// <summary>The size of a value or a change of the unknown.</summary>
    public virtual double Size(Field field) => field.LargestMagnitude;

    /// <summary>That of the difference between two values.</summary>
    public virtual double Distance(Field first, Field second) => Vectors.Distance(first.Values, second.Values);

    /// <summary>The size against which changes of the unknown count.</summary>
    public virtual double Scale(Field field) => Size(field);

    public abstract void Dispose();
}
