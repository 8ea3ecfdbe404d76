# dump.pl SCHEMA CLASS FILE... prints each file as ../dump.ts describes.
use strict;
use warnings;

my (undef, $name, @paths) = @ARGV;
require "$name.pm";

open my $table, '<', 'fields.txt' or die $!;
my %FIELDS = map { my ($type, @fields) = split; ($type => \@fields) } <$table>;

sub put {
    my ($value) = @_;
    if (!defined $value) {
        print "-\n";
    } elsif (ref $value eq 'ARRAY') {
        print '[', scalar @$value, "\n";
        put($_) for @$value;
    } elsif (ref $value) {
        my $fields = $FIELDS{ref $value};
        print '{', scalar @$fields, "\n";
        for my $field (@$fields) { guard(sub { $value->$field() }) }
    } else {
        # Perl prints 15 digits of a fraction, which do not tell all floats apart.
        no warnings 'experimental::builtin';
        my $isFraction = builtin::created_as_number($value) && $value != int $value;
        my $text = $isFraction ? sprintf('%.17g', $value) : $value;
        print 'v', length $text, "\n", $text;
    }
}

sub guard {
    my ($read) = @_;
    my $value;
    eval { $value = $read->(); 1 } ? put($value) : print "!\n";
}

binmode STDOUT;
for my $path (@paths) { guard(sub { $name->from_file($path) }) }
