namespace Geodynamics;

/// <summary>The unknowns of a state that a law can read, the user's own by their names.</summary>
internal interface INamedFields
{
    Field Temperature { get; }

    Field FieldNamed(string name);

    double ScalarNamed(string name);
}
