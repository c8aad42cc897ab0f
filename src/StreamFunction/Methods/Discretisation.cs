namespace StreamFunction;

/// <summary>
/// A method on one mesh with its boundary conditions: all that does not depend on the viscosity or the force.
/// Immutable.
/// </summary>
internal abstract class Discretisation(StokesMethod method, Boundary boundary, FunctionSpace space)
{
    private RigidMotion[]? rigidMotions;

    public Boundary Boundary => boundary;

    public FunctionSpace Space => space;

    public int Degree => method.Degree;

    public int QuadratureDegree { get; } = method.QuadratureDegree ?? 2 * method.Degree;

    public RigidMotion[] RigidMotions => rigidMotions ??= [.. RigidMotion.FindAll(boundary)];

    public abstract Constraints CreateConstraints();

    /// <summary>The weak form; with Newton's terms, it is for the matrix alone.</summary>
    public abstract Form CreateForm(Coefficients coefficients);

    /// <summary>The form to factorise, which may differ a little from the one whose residual must vanish.</summary>
    public virtual Form CreateMatrixForm(Coefficients coefficients) => CreateForm(coefficients);

    public abstract VectorField Velocity(Field unknowns);

    public abstract Field StreamFunction(Field unknowns);

    public abstract Field Pressure(Field unknowns, Func<Coefficients> coefficients);

    /// <summary>
    /// The integral of β |[u]|² over the facets, with the jump taken against the prescribed velocity on walls.
    /// </summary>
    public virtual double JumpEnergy(Coefficients coefficients) => 0;

    /// <summary>Asks for the solution that has no net momentum along any rigid motion.</summary>
    protected Constraints RemoveRigidMotions(
        Constraints constraints,
        Func<RigidMotion, Field> unknowns,
        Action<Vector2D, CellPoint, LocalSystem> addForce
    )
    {
        foreach (var motion in RigidMotions)
        {
            var momentum = new Form
            {
                Cells = (point, local) =>
                    addForce(
                        boundary.Pieces[point.Cell] == motion.Piece ? motion.Velocity(point.Position) : default,
                        point,
                        local
                    ),
            };
            constraints.RemoveMode(unknowns(motion), new Assembler(space).AssembleResidual(momentum));
        }

        return constraints;
    }
}
