;;; resolve-php-test.el --- What names mean in PHP  -*- lexical-binding: t; -*-

;;; Code:

(require 'numbered-testing)

(ert-deftest php-defines ()
  (definitions-testing-sample "a.php" "<p>é</p><?php // function hidden() {}
namespace Shop\\«Core;
use Other\\Thing;
const «A = 1, «B = 'function quoted() {}';
define('«LIMIT', 9);
$«count = 0;
if (true) { function &«area(int $side) { $local = 1; } }
#[Marked] final readonly class «Box extends Thing {
  public const int «SIDES = 4;
  private static ?int $«made = 0, $«lost;
  public string $«label { get => 'a'; }
  function «__construct(private int $«width, int $plain) {}
  abstract protected static function «list(): static;
}
class «Old { function «set() { $this->«undeclared = $this->late = 1; } var $«late; }
interface «Sized { function «size(); }
trait «Named { var $«name; }
enum «Suit: string { case «Hearts = 'h'; const «Wild = self::Hearts; }
"))

(ert-deftest php-follows-namespaces-and-types ()
  (numbered-testing-check
   '(("lib.php" "<?php namespace Shop\\Core;
const «1LIMIT = 1;
function «2total(int $«3price): Line {}
trait Sized { const «4MAX = 9; function «5size() {} function save() {} }
class Base { function «6save(): static {} static $«7all; function size() {} }
class «8Line extends Base {
  public ?Line $«9next;
  /** @var array<int, Line> */ public $parts;
  function __construct(public int $«10width) {}
  function «11next() {}
}
enum Suit { case «12Hearts; function «13color() {} }")
     ("other.php" "<?php namespace Other;
const LIMIT = 1; function total() {} function count() {}
class Line { const MAX = 1; public $next, $width; static $all;
  function next() {} function save() {} function size() {} function color() {} }")
     ("use.php" "<?php namespace App;
use Shop\\Core\\{‸8Line, Base, Sized, Suit, function total};
use const Shop\\Core\\LIMIT;
use Shop\\Core as C;
class Cart extends Base {
  use Sized;
  private $kept;
  function __construct(Line $line) { $this->kept = $line; }
  /** @param ‸8Line[] $lines */
  function f($lines, Line $«14line) {
    echo ‸1LIMIT, self::‸4MAX, $this->‸5size(), parent::‸6save(), static::$‸7all;
    ‸2total(‸3price: 1)->‸9next?->‸11next();
    foreach ($lines as $key => $«15each) { $‸15each->‸11next(); }
    $«16made = new C\\‸8Line(‸10width: 1);
    $‸16made = $made->save();
    echo \"{$made->‸10width} ‸14$line\", $this->kept->parts[0]->‸9next, Suit::‸12Hearts->‸13color();
    /** @var \\Shop\\Core\\Line $any */
    $any = g();
    $any->‸11next(‸0count($any));
    return function () use ($line) { $«17made = 1; return fn($x) => $‸14line->‸9next + $‸17made; };
  }
}"))))

(ert-deftest php-opens-required-files ()
  (numbered-testing-check
   '(("inc/boot.php" "«1<?php")
     ("boot.php" "«2<?php")
     ("app/a.php" "<?php require __DIR__ . '/../inc/‸1boot.php';
include_once dirname(__DIR__) . \"/‸2boot.php\"; require(ROOT . '/inc/‸1boot.php');"))))

(ert-deftest php-follows-composer-into-vendor ()
  (numbered-testing-check
   '((".gitignore" "/vendor")
     ("composer.json" "{}")
     ("vendor/composer/installed.json" "{\"packages\": [{\"name\": \"acme/log\", \"autoload\":
{\"psr-4\": {\"Acme\\\\Log\\\\\": \"src/\"}, \"psr-0\": {\"Old_\": [\"old\"]}, \"files\": [\"f.php\"]}}]}")
     ("vendor/acme/log/src/To/Logger.php"
      "<?php namespace Acme\\Log\\To; class «1Logger { function «2info() {} }")
     ("vendor/acme/log/old/Old/Mail.php" "<?php class «3Old_Mail {}")
     ("vendor/acme/log/f.php" "<?php function «4dump() {}")
     ("Logger.php" "<?php class Logger { function info() {} function dump() {} }")
     ("a.php" "<?php use Acme\\Log\\To\\Logger;
(new ‸1Logger)->‸2info(new ‸3Old_Mail, ‸4dump());"))))

(ert-deftest php-references-cross-the-dollar-in-any-mode ()
  (define-derived-mode php-testing-mode prog-mode "PHP" (modify-syntax-entry ?$ "_"))
  (dolist (mode '(fundamental-mode php-testing-mode))
    (let ((auto-mode-alist `(("\\.php\\'" . ,mode))))
      (numbered-testing-check
       '(("a.php" "<?php class A { public ‸1$«1name; function f() { return $this->«1name . $names; } }")
         ("b.php" "<?php echo $a->‸1«1name, $«1name;"))
       (lambda (name) (xref-backend-references 'rxref name))))))

;;; resolve-php-test.el ends here
